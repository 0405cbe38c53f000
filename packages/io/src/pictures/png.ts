import { crc32 } from "../bytes/crc32.js";
import { inflate } from "../bytes/inflate.js";
import { blankOut, readPacked } from "../bytes/samples.js";
import { concat, latin1, type Source, take, viewOf } from "../bytes/source.js";
import { imageInfo, labelled } from "../contents/labels.js";
import type { FileArray, HduInfo } from "../contents/types.js";
import { libraries } from "../libraries/registry.js";
import { damaged, unsupported } from "../validation/errors.js";
import { checkClaim, MAX_PACKED_SAMPLES } from "../validation/limits.js";
import { fromPalette, type Pixels, pictureAxes, pictureShape, withoutAlpha } from "./pixels.js";

/** Stored channels by colour type: grey, RGB, palette, grey with alpha, RGB with alpha. */
const CHANNELS: Record<number, number> = { 0: 1, 2: 3, 3: 1, 4: 2, 6: 4 };

/** The passes of an interlaced picture: first column, first row, and the steps between columns and rows. */
const ADAM7 = ["0088", "4088", "0448", "2044", "0224", "1022", "0112"].map((pass) => Array.from(pass, Number));

interface Chunk {
  type: string;
  /** With its length, type and checksum. */
  whole: Uint8Array;
  body: Uint8Array;
}

interface Layout {
  width: number;
  height: number;
  depth: number;
  channels: number;
  hasPalette: boolean;
  isInterlaced: boolean;
  shape: number[];
}

export function decodePng(source: Source): FileArray {
  const chunks = chunksOf(source);
  const layout = layoutOf(chunks[0]);
  const bodyOf = (type: string) => chunks.find((chunk) => chunk.type === type)?.body ?? new Uint8Array(0);
  let pixels = unpack(source, chunks, layout);
  if (layout.hasPalette) {
    const opacity = bodyOf("tRNS");
    const indices = pixels.data.map((index) => (opacity[index] === 0 ? Number.NaN : index));
    pixels = fromPalette(indices, bodyOf("PLTE"));
  } else if (layout.channels % 2 === 0) pixels = withoutAlpha(pixels, layout.channels - 1);
  else hideColour(pixels, bodyOf("tRNS"));
  return labelled("png", { data: pixels.data, shape: layout.shape }, pictureAxes(layout.shape));
}

export const inspectPng = (source: Source): HduInfo[] => [imageInfo(layoutOf(chunksOf(source)[0]).shape)];

/** The chunks that bear on pixel values. The rest, some of them compressed, are never unpacked. */
function chunksOf(source: Source): Chunk[] {
  const chunks: Chunk[] = [];
  for (let at = 8; chunks.at(-1)?.type !== "IEND"; ) {
    const lead = take(source, at, 8, "a chunk");
    const [length, type] = [viewOf(lead).getUint32(0), latin1(lead.subarray(4))];
    if (!/^[a-z]{4}$/i.test(type)) throw damaged(`it has no valid chunk at byte ${at}`);
    const whole = take(source, at, length + 12, `the ${type} chunk`);
    if (crc32(whole.subarray(4, -4)) !== viewOf(whole).getUint32(length + 8))
      throw damaged(`its ${type} chunk fails its checksum`);
    if (["IHDR", "PLTE", "tRNS", "IDAT", "IEND"].includes(type))
      chunks.push({ type, whole, body: whole.subarray(8, -4) });
    at += length + 12;
  }
  return chunks;
}

function layoutOf({ type, body }: Chunk): Layout {
  const [depth, colourType, , , interlace] = body.subarray(8);
  if (type !== "IHDR" || body.length !== 13 || !(colourType in CHANNELS) || ![1, 2, 4, 8, 16].includes(depth))
    throw damaged("its IHDR chunk is missing or invalid");
  const [width, height] = [viewOf(body).getUint32(0), viewOf(body).getUint32(4)];
  // Bit 1 of the colour type is set for colour.
  const shape = pictureShape(height, width, colourType & 2 ? 3 : 1);
  checkClaim(shape, MAX_PACKED_SAMPLES);
  const channels = CHANNELS[colourType];
  return { width, height, depth, channels, hasPalette: colourType === 3, isInterlaced: interlace !== 0, shape };
}

function unpack(source: Source, chunks: readonly Chunk[], layout: Layout): Pixels {
  const { width, height, depth, channels, isInterlaced } = layout;
  if (isInterlaced && depth < 8) throw unsupported(`interlacing at ${depth} bits`, "save it without interlacing");
  const rowBytes = (pixels: number) => Math.ceil((pixels * channels * depth) / 8);
  // fast-png unpacks without a bound, and takes missing rows for black, so the stream's size is proved first.
  let expected = 0;
  for (const [x, y, xStep, yStep] of isInterlaced ? ADAM7 : [[0, 0, 1, 1]])
    if (width > x && height > y)
      expected += (1 + rowBytes(Math.ceil((width - x) / xStep))) * Math.ceil((height - y) / yStep);
  const stream = concat(chunks.filter((chunk) => chunk.type === "IDAT").map((chunk) => chunk.body));
  const { length } = inflate(stream, expected);
  if (length < expected) throw damaged(`its pixels take ${length} bytes where its size needs ${expected}`);

  // Transparency is applied here, and fast-png refuses a transparent colour in a picture of under three pixels.
  const essential = chunks.filter((chunk) => chunk.type !== "tRNS").map((chunk) => chunk.whole);
  let stored: ArrayLike<number>;
  try {
    stored = libraries.decodePng(concat([source.fetch(0, 8), ...essential])).data;
  } catch (error) {
    throw damaged((error as Error).message);
  }
  const rowLength = width * channels;
  const data = new Float64Array(height * rowLength);
  if (depth >= 8) data.set(stored);
  else
    for (let row = 0; row < height; row++)
      readPacked(stored, row * rowBytes(width), depth, data.subarray(row * rowLength, (row + 1) * rowLength));
  return { data, channels };
}

/** Without alpha or a palette, tRNS names one colour as transparent, in 16 bits for each channel. */
function hideColour({ data, channels }: Pixels, transparent: Uint8Array): void {
  if (transparent.length !== 2 * channels) return;
  const [red, green, blue] = Array.from({ length: channels }, (_, channel) =>
    viewOf(transparent).getUint16(2 * channel),
  );
  if (channels === 1) blankOut(data, red);
  else
    for (let at = 0; at < data.length; at += 3)
      if (data[at] === red && data[at + 1] === green && data[at + 2] === blue) data.fill(Number.NaN, at, at + 3);
}
