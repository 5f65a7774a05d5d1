using Workerd = import "/workerd/workerd.capnp";

const config :Workerd.Config = (
  services = [(name = "main", worker = (
    modules = [(name = "verify.mjs", esModule = embed "verify.mjs")],
    compatibilityDate = "2025-09-01",
    compatibilityFlags = ["nodejs_compat"],
    bindings = [(name = "SIGNING_SECRET", fromEnvironment = "SIGNING_SECRET"), (name = "SIGNING_ORIGIN", fromEnvironment = "SIGNING_ORIGIN")],
  ))],
  sockets = [(name = "http", http = (), service = "main")],
);
