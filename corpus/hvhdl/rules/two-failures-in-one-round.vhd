-- Either process may be the one that fails.
entity top is
  port (
    n : in natural;
    y : out bit;
    z : out natural
  );
end entity top;

architecture rtl of top is
  signal v : bit_vector(0 to 1);
begin
  y <= v(n);
  z <= n + 2147483647;
end architecture rtl;
