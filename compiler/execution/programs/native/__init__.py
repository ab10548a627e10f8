"""The engine for long or many runs: the IR as WebAssembly, which wasmtime compiles and confines."""
