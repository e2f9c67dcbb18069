-- The names of a design are all different.
entity top is
  port (
    y : out boolean
  );
end entity top;

architecture rtl of top is
  signal y : boolean;
begin
end architecture rtl;
