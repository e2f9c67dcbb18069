-- No round leaves the state as it is.
entity top is
end entity top;

architecture rtl of top is
  signal s : boolean;
begin
  s <= not s;
end architecture rtl;
