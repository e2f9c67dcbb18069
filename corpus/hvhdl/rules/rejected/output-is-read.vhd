-- An output port is write-only.
entity top is
  port (
    y, z : out boolean
  );
end entity top;

architecture rtl of top is
begin
  y <= true;
  z <= y;
end architecture rtl;
