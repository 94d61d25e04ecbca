"""One module per command. Each holds a click command named ``command``, and loads only when it runs."""
