-- The elaboration would have no end.
entity top is
end entity top;

architecture rtl of top is
begin
  u: entity work.top;
end architecture rtl;
