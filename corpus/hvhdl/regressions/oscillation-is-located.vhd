-- Only `loose`, in line 9, never settles.
entity top is
  port (
    y : out boolean
  );
end entity top;

architecture rtl of top is
  signal loose : boolean;
begin
  y <= true;
  loose <= not loose;
end architecture rtl;
