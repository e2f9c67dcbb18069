-- VHDL would fail, since -1 is no natural.
entity top is
  port (y : out boolean);
end;

architecture rtl of top is
  type pair is array (0 to 1) of natural;
  signal s : pair;
begin
  y <= s /= (0, s(0) - 1);
end;
