-- As printed, no rule would apply to 1 - 3.
entity top is
  port (
    gained, lost : in natural;
    y : out natural
  );
end entity top;

architecture rtl of top is
begin
  y <= 5 + (gained - lost);
end architecture rtl;
