// page.js: a page or a worker as a host (host.js), through the hook of docs/javascript.md.
/* global TextDecoder, bufferOfBytes, bytesOfText, console, crypto */

// The console takes whole lines.
function consoleSink(method) {
  let unfinished = "";
  return (text, isLast) => {
    const lines = text.split("\n");
    lines[0] = unfinished + lines[0];
    unfinished = lines.pop();
    if (isLast && unfinished !== "") lines.push(unfinished);
    for (const line of lines) console[method]("%s", line);
  };
}

function hookSink(hook, stream) {
  return text => {
    if (text !== "") hook.output(text, stream);
  };
}

// A character may be split between two writes.
function textDevice(sink) {
  const decoder = new TextDecoder("utf-8", {ignoreBOM: true});
  return {
    isInteractive: true,
    write(bytes) {
      sink(decoder.decode(bufferOfBytes(bytes), {stream: true}), false);
    },
    close: () => sink(decoder.decode(), true),
  };
}

function inputDevice(hook) {
  const chunks = [hook.input];
  const next = () => typeof hook.input === "function" ? hook.input() : chunks.pop();
  return {isInteractive: false, read: () => bytesOfText(next() || "")};
}

function pageHost(hook) {
  const output = textDevice(hook.output ? hookSink(hook, "stdout") : consoleSink("log"));
  const errors = textDevice(hook.output ? hookSink(hook, "stderr") : consoleSink("error"));
  return {
    arguments: hook.arguments || [],
    environment: hook.environment || {},
    standardDevices: [inputDevice(hook), output, errors],
    fs: null,
    roomAfter: () => Infinity, // a page cannot tell
    fillRandomly: array => crypto.getRandomValues(array),
    start: main => main(),
    run: program => program(),
    exit(status) {
      output.close();
      errors.close();
      if (hook.exit) hook.exit(status);
    },
  };
}
