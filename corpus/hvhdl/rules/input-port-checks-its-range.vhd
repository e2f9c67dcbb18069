-- The port map is evaluated even though nothing reads the port.
entity sink is
  port (
    d : in natural range 0 to 3
  );
end entity sink;

architecture rtl of sink is
begin
end architecture rtl;

entity top is
  port (
    n : in natural
  );
end entity top;

architecture rtl of top is
begin
  u: entity work.sink
    port map (
      n
    );
end architecture rtl;
