-- The edge leaves no event. As printed, neither rule would then apply to a round that changes
-- something.
entity top is
  port (
    a : in boolean;
    y : out boolean
  );
end entity top;

architecture rtl of top is
  signal s : boolean;
begin
  s <= a;
  y <= s;
end architecture rtl;
