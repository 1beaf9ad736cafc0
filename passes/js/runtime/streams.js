// streams.js: buffered reading or writing of a device (host.js). Any method may throw a refusal.
/* global TextDecoder, WORD_BYTES, bufferOfBytes, bytesOfText, reserve */

const WRITE_BUFFER_SIZE = 8192;
const END_OF_INPUT = "";

// A device that gives the UTF-8 of `start`, and then of the rest of `device`, both in `encoding`.
function decodingDevice(start, device, encoding) {
  const decoder = new TextDecoder(encoding, {ignoreBOM: true}), first = [start];
  return {
    read() {
      for (;;) {
        const bytes = first.pop() || device.read();
        const text = decoder.decode(bufferOfBytes(bytes), {stream: bytes !== ""});
        if (text !== "" || bytes === "") return bytesOfText(text);
      }
    },
    close: () => device.close(),
  };
}

class Stream {
  constructor(device) {
    this.device = device;
    this.unwritten = "";
    this.chunk = ""; // has been read up to `position`
    this.position = 0;
    this.hasEnded = false;
    this.isUnread = true;
    this.lineEnd = "\n";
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
    if (limit > 0) this.isUnread = false;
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

  unread(bytes) {
    this.chunk = bytes + this.chunk.slice(this.position);
    this.position = 0;
  }

  // Looks no further than the first byte that differs, since the next may not have been typed yet.
  skipPrefix(prefix) {
    let count = 0;
    for (; count < prefix.length && this.peek() === prefix[count]; count++) this.position++;
    if (count < prefix.length) this.unread(prefix.slice(0, count));
    return count === prefix.length;
  }

  // The rest reads text, as in vm/primitives/text.h.

  skipByteOrderMark() {
    if (!this.isUnread) return;
    this.isUnread = false;
    const encoding =
      this.skipPrefix("\xFF\xFE") ? "utf-16le" : this.skipPrefix("\xFE\xFF") && "utf-16be";
    if (encoding) this.device = decodingDevice(this.takeFromChunk(Infinity), this.device, encoding);
    else while (this.skipPrefix("\xEF\xBB\xBF"));
  }

  // The next line without its end, or null if the stream has ended.
  readLine() {
    const isFirst = this.isUnread;
    this.skipByteOrderMark();
    if (this.peek() === END_OF_INPUT) return null;
    let line = "", end = -1;
    while (end < 0 && this.peek() !== END_OF_INPUT) {
      end = this.chunk.indexOf(this.lineEnd, this.position);
      line += this.takeFromChunk(end < 0 ? Infinity : end - this.position);
    }
    if (end >= 0) {
      this.position++;
    } else if (isFirst && line.includes("\r")) {
      this.lineEnd = "\r";
      this.unread(line);
      return this.readLine();
    }
    return line.endsWith("\r") ? line.slice(0, -1) : line;
  }
}
