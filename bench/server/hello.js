// The peer of examples/server.he: the same greeting from Node's own `http` module.
/* eslint-env node */
"use strict";

const http = require("http");

const greeting = "Hello, World!\n";

const server = http.createServer((request, response) => {
  response.writeHead(200, {"Content-Type": "text/plain", "Content-Length": greeting.length});
  response.end(greeting);
});

server.listen(Number(process.argv[2]), "127.0.0.1", () => {
  console.log(`Listening on http://127.0.0.1:${server.address().port}/`);
});
