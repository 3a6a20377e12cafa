// Memory for machine code.
