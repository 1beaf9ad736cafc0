// streams.js: buffered reading or writing of a device (host.js). Any method may throw a refusal.
/* global WORD_BYTES, reserve */

const WRITE_BUFFER_SIZE = 8192;
const END_OF_INPUT = "";

class Stream {
  constructor(device) {
    this.device = device;
    this.unwritten = "";
    this.chunk = ""; // has been read up to `position`
    this.position = 0;
    this.hasEnded = false;
  }

  write(bytes) {
    this.unwritten += bytes;
    const endsLine = this.device.isInteractive && bytes.includes("\n");
    if (endsLine || this.unwritten.length >= WRITE_BUFFER_SIZE) this.flush();
  }

  // Forgets bytes that cannot be written, so that their loss is reported once.
  flush() {
    const bytes = this.unwritten;
    this.unwritten = "";
    if (bytes !== "") this.device.write(bytes);
  }

  // The next byte, as a string, or END_OF_INPUT.
  peek() {
    if (this.position === this.chunk.length && !this.hasEnded) {
      this.chunk = this.device.read();
      this.position = 0;
      this.hasEnded = this.chunk === "";
      reserve(Math.ceil(this.chunk.length / WORD_BYTES));
    }
    return this.chunk.charAt(this.position);
  }

  takeFromChunk(limit) {
    const bytes = this.chunk.slice(this.position, this.position + limit);
    this.position += bytes.length;
    return bytes;
  }

  // `limit` bytes, or fewer if the stream ends.
  read(limit) {
    let bytes = "";
    while (bytes.length < limit && this.peek() !== END_OF_INPUT)
      bytes += this.takeFromChunk(limit - bytes.length);
    return bytes;
  }

  // Reads for as long as each byte matches `pattern`.
  readWhile(pattern) {
    let bytes = "";
    while (pattern.test(this.peek())) bytes += this.takeFromChunk(1);
    return bytes;
  }

  // The next line without its LF, or null if the stream has ended.
  readLine() {
    if (this.peek() === END_OF_INPUT) return null;
    let line = "";
    while (this.peek() !== END_OF_INPUT) {
      const end = this.chunk.indexOf("\n", this.position);
      line += this.takeFromChunk(end < 0 ? Infinity : end - this.position);
      if (end >= 0) {
        this.position++;
        break;
      }
    }
    return line;
  }
}
