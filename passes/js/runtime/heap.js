// heap.js: ends a program whose heap is nearly full, before the engine ends the process.
//
// Whatever allocates says roughly how much, and now and then the host (host.js) is asked for room.
/* global host */

const WORD_BYTES = 8;
const MOST_ALLOWANCE = 1 << 21;

let allowance = MOST_ALLOWANCE; // the words until the next check

function reserve(words) {
  if ((allowance -= words) < 0) checkHeap(words);
}

// Only a part of the room is allowed, since the reservations may fall short.
function checkHeap(words) {
  const room = host.roomAfter(words * WORD_BYTES) / WORD_BYTES;
  if (room === 0) throw new RangeError("the heap is full (see node --max-old-space-size)");
  allowance = Math.min(room / 4, MOST_ALLOWANCE) | 0;
}
