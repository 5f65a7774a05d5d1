# Calls a Lambda handler with the event in the body of each request.
import json
import os
from http.server import BaseHTTPRequestHandler, HTTPServer

from verify import handler


class Invoke(BaseHTTPRequestHandler):
    def do_POST(self):
        result = handler(json.loads(self.rfile.read(int(self.headers["Content-Length"]))), None)
        self.send_response(result["statusCode"])
        self.end_headers()


HTTPServer(("127.0.0.1", int(os.environ["PORT"])), Invoke).serve_forever()
