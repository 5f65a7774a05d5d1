// Calls a Lambda handler with the event in the body of each request.
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { handler } from "./verify.mjs";

createServer(async (req, res) => res.writeHead((await handler(await json(req))).statusCode).end()).listen(process.env.PORT, "127.0.0.1");
