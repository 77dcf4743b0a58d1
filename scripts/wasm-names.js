// The functions' names are a large part of a download. Cargo's `strip` would also remove what
// wasm-bindgen needs, so they are taken out afterwards.

const HEADER_BYTES = 8;
const CUSTOM_SECTION = 0;

/** @param {Buffer} wasm */
export function withoutNames(wasm) {
  const kept = [wasm.subarray(0, HEADER_BYTES)];
  for (let start = HEADER_BYTES; start < wasm.length; ) {
    // A section's kind is followed by its size, seven bits to a byte.
    let [size, body] = [0, start + 1];
    do size += (wasm[body] & 0x7f) * 128 ** (body - start - 1);
    while (wasm[body++] & 0x80);
    const isNames = wasm[start] === CUSTOM_SECTION && wasm.toString("latin1", body, body + 5) === "\x04name";
    if (!isNames) kept.push(wasm.subarray(start, body + size));
    start = body + size;
  }
  return Buffer.concat(kept);
}
