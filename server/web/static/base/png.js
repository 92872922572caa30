// Writes text into a PNG file, as the iTXt chunk of the PNG specification.

/** The signature and the IHDR chunk, which must stay first. */
const HEAD_BYTES = 33;

/** @param {Uint8Array} bytes */
function crc32(bytes) {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc;
}

/** @param {number} value */
function bigEndian(value) {
  const view = new DataView(new ArrayBuffer(4));
  view.setUint32(0, value);
  return view;
}

/**
 * @param {Blob} png
 * @param {string} keyword
 * @param {string} text
 */
export function withText(png, keyword, text) {
  // The zeros end the keyword, and stand for no compression, language or translation.
  const chunk = new TextEncoder().encode(`iTXt${keyword}\0\0\0\0\0${text}`);
  const framed = [bigEndian(chunk.length - 4), chunk, bigEndian(crc32(chunk))];
  return new Blob([png.slice(0, HEAD_BYTES), ...framed, png.slice(HEAD_BYTES)], { type: png.type });
}
