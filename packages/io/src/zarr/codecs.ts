// A version 3 array's chain of codecs, in the forms that zarrita decodes rightly.
import { unsupported } from "../validation/errors.js";
import type { Json } from "./metadata.js";

const REMEDY = "save it again with the usual codecs";

const isTranspose = (codec: Json) => codec?.name === "transpose";
const isSharding = (codec: Json) => codec?.name === "sharding_indexed";

/** zarrita heeds one transpose, and of a sharded array only the codecs inside the shards. */
export function plainCodecs({ codecs, storage_transformers: transformers }: Json): Json[] {
  if (transformers?.length > 0) throw unsupported("a storage transformer", REMEDY);
  if (!Array.isArray(codecs)) return codecs;
  const sharding = codecs.find(isSharding);
  if (!sharding) return withOneTranspose(codecs);
  const outside = codecs.find((codec) => codec !== sharding);
  if (outside) throw unsupported(`the codec ${outside.name} around whole shards`, REMEDY);
  const { codecs: inner = [], index_location: place = "end" } = sharding.configuration ?? {};
  if (inner.some(isSharding)) throw unsupported("shards inside shards", REMEDY);
  if (place !== "end") throw unsupported("shards that start with their index", REMEDY);
  return [{ ...sharding, configuration: { ...sharding.configuration, codecs: withOneTranspose(inner) } }];
}

function withOneTranspose(codecs: Json[]): Json[] {
  const orders: number[][] = codecs.filter(isTranspose).map(({ configuration }) => configuration?.order);
  if (orders.length < 2) return codecs;
  const order = orders.reduce((before, next) => next.map((axis) => before[axis]));
  return [{ name: "transpose", configuration: { order } }, ...codecs.filter((codec) => !isTranspose(codec))];
}
