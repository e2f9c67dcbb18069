-- In GHDL 2.0 the driver of an output that is left open ignores its initial value.
entity inner is
  port (y : out bit := '1');
end;

architecture rtl of inner is
begin
  y <= '0' when false;
end;

entity top is
end;

architecture rtl of top is
begin
  u : entity work.inner;
end;
