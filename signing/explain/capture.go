package explain

import "strings"

type capture struct{ framework, marks, where, line string }

// captures are the lines that log a body whole, for the frameworks that a log's words give away.
// The first match counts. Each line was run: see testdata/evidence/make-logs.
var captures = []capture{
	{"AWS Lambda", "isbase64encoded|requestcontext", "in the handler",
		"console.log('body_base64:', event.isBase64Encoded ? event.body : Buffer.from(event.body).toString('base64'))"},
	{"Fastify", "fastify|\"reqid\"", "with a content type parser that has `parseAs: 'buffer'`", "console.log('body_base64:', request.body.toString('base64'))"},
	{"Koa", "/koa", "after the body parser", "console.log('body_base64:', Buffer.from(ctx.request.rawBody).toString('base64'))"},
	{"a handler that gets a fetch Request", "uint8array(|arraybuffer {|readablestream|_headers {|next.js|/hono/", "before the body is read",
		"console.log('body_base64:', Buffer.from(await request.clone().arrayBuffer()).toString('base64'))"},
	{"Express", "express|<buffer|[object|[array]|node_modules|more character|\"type\":\"buffer\"|.js:|{\n  id: '|{\n  host: '", "as the option of `express.json()` or `express.urlencoded()`",
		"{ verify: (req, res, buf) => console.log('body_base64:', buf.toString('base64')) }"},
	{"Django", "django|querydict|wsgirequest", "in the view", `print("body_base64:", base64.b64encode(request.body).decode())`},
	{"FastAPI", "fastapi|uvicorn|starlette|headers({", "in the handler", `print("body_base64:", base64.b64encode(await request.body()).decode())`},
	{"aiohttp", "aiohttp|cimultidict", "in the handler", `print("body_base64:", base64.b64encode(await request.read()).decode())`},
	{"Rails", "actiondispatch|actioncontroller|parameters: {|[filtered]", "in the action", `Rails.logger.info "body_base64: #{[request.raw_post].pack('m0')}"`},
	{"Rack or Sinatra", "rack.|#<stringio|puma|sinatra", "in the route", `request.body.rewind; puts "body_base64: #{[request.body.read].pack('m0')}"; request.body.rewind`},
	{"PHP", ".php|php |array\n(|array(|string(", "at the top", "error_log('body_base64: ' . base64_encode(file_get_contents('php://input')));"},
	{"Flask", "flask|werkzeug|gunicorn|multidict|traceback (most| b'|=b'|{'", "before the form is read", `print("body_base64:", base64.b64encode(request.get_data()).decode())`},
	{"Go", "map[|.go:|http.header{", "after `body, _ := io.ReadAll(r.Body)`", `log.Println("body_base64:", base64.StdEncoding.EncodeToString(body))`},
	{"Java", "[b@|java.|springframework", "with `body` from `request.getInputStream().readAllBytes()`", `System.out.println("body_base64: " + Base64.getEncoder().encodeToString(body));`},
	{"ASP.NET", "aspnetcore|system.byte|system.io", "after you copy `Request.Body` to a MemoryStream named `copy`", `Console.WriteLine("body_base64: " + Convert.ToBase64String(copy.ToArray()));`},
	{"nginx", "nginx|request_body", "in a location that passes the request on with `proxy_pass`, as nginx reads the body only then", "$request_body"},
}

// captureFor returns the line for the framework that a log seems to be of, or nil.
func captureFor(log string) *capture {
	const most = 256 << 10
	log = strings.ToLower(log[:min(len(log), most)])
	for i, c := range captures {
		for mark := range strings.SplitSeq(c.marks, "|") {
			if strings.Contains(log, mark) {
				return &captures[i]
			}
		}
	}
	return nil
}

// captureBody says how to log a body whole, for an answer that lacks it.
func captureBody(log string) string {
	if c := captureFor(log); c != nil {
		return "To get the body whole, if you use " + c.framework + ", add `" + c.line + "` " + c.where + ". Then paste that line with the headers."
	}
	return "To get the body whole, log the raw bytes in Base64 after `body_base64:`, before any parser reads them. Then paste that line with the headers."
}

// takeRawBody says where a framework has the raw body, for an answer that has proved it rewritten.
func takeRawBody(log string) string {
	if c := captureFor(log); c != nil {
		return "To apply the fix, if you use " + c.framework + ", take the raw body as `" + c.line + "` does " + c.where + ", and verify those bytes in place of logging them."
	}
	return "To apply the fix, keep the raw body before any parser reads it, and give your verifier those exact bytes."
}
