-- The default of a component's port reads the component's generic, and not the one around it.
entity inner is
  generic (n : natural);
  port (a : in natural; v : in bit_vector(1 to n); y : out natural; z : out bit);
end;

architecture rtl of inner is
begin
  y <= a;
  z <= v(n);
end;

entity top is
  generic (n : natural := 7);
  port (y : out natural; z : out bit);
end;

architecture rtl of top is
  component inner is
    generic (n : natural);
    port (
      a : in natural := n + 1;
      v : in bit_vector(1 to n) := (others => '1');
      y : out natural;
      z : out bit);
  end component;
begin
  u : inner generic map (n => n - 5) port map (y => y, z => z);
end;
