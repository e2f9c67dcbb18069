-- The assignment has no semicolon.
entity top is port (y : out boolean); end;
architecture rtl of top is begin y <= true end;
