-- The rules let an output port map leave elements out. Standard VHDL does not.
entity inner is
  port (v : out bit_vector(1 to 3));
end;

architecture rtl of inner is
begin
  v <= "010";
end;

entity top is
  port (y : out bit);
end;

architecture rtl of top is
begin
  u : entity work.inner port map (v(2) => y);
end;
