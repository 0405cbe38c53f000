/** A name that NetCDF allows, that is safe as the name of a Zarr folder, and that a list of names can hold. */
export function legalName(name: string): string {
  const plain = name
    .normalize("NFC")
    .trim()
    .replace(/[\p{C}\s/\\:]/gu, "_")
    .slice(0, 64);
  return /^[\p{L}\p{N}_]/u.test(plain) && plain !== "zarr.json" ? plain : `v${plain}`;
}
