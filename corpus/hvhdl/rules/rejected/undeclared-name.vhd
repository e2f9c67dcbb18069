-- Nothing is called x.
entity top is
  port (
    y : out boolean
  );
end entity top;

architecture rtl of top is
begin
  y <= x;
end architecture rtl;
