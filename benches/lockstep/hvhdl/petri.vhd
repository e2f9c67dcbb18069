-- Places and transitions of a synchronous time Petri net, with the interface of HILECOP's.
-- Transitions decide at the falling edge, and tokens move at the rising edge.

package petri is
  subtype weight_t is natural range 0 to 255;
  type arc_t is (basic, test, inhibitor);
  type transition_t is (not_temporal, temporal_a_b);
  type weight_vector_t is array (natural range <>) of weight_t;
  type arc_vector_t is array (natural range <>) of arc_t;
end;

library ieee;
use ieee.std_logic_1164.all;
use work.petri.all;

entity place is
  generic (input_arcs_number, output_arcs_number, maximal_marking : natural);
  port (
    clock, reset_n : in std_logic;
    initial_marking : in natural range 0 to maximal_marking;
    input_arcs_weights : in weight_vector_t(0 to input_arcs_number - 1);
    input_transitions_fired : in std_logic_vector(0 to input_arcs_number - 1);
    output_arcs_types : in arc_vector_t(0 to output_arcs_number - 1);
    output_arcs_weights : in weight_vector_t(0 to output_arcs_number - 1);
    output_transitions_fired : in std_logic_vector(0 to output_arcs_number - 1);
    output_arcs_valid, priority_authorizations, reinit_transitions_time :
      out std_logic_vector(0 to output_arcs_number - 1);
    marked : out std_logic);
end;

architecture rtl of place is
  subtype count is natural range 0 to maximal_marking;
  signal tokens, arriving, leaving : count;
begin
  marked <= '1' when tokens > 0 else '0';

  process (input_arcs_weights, input_transitions_fired)
    variable total : count;
  begin
    total := 0;
    for arc in 0 to input_arcs_number - 1 loop
      if input_transitions_fired(arc) = '1' then
        total := total + input_arcs_weights(arc);
      end if;
    end loop;
    arriving <= total;
  end process;

  -- Each arc is offered what the arcs before it leave.
  process (tokens, output_arcs_types, output_arcs_weights, output_transitions_fired)
    variable claimed : count;
  begin
    claimed := 0;
    for arc in 0 to output_arcs_number - 1 loop
      output_arcs_valid(arc) <= '0';
      priority_authorizations(arc) <= '0';
      if (tokens < output_arcs_weights(arc)) = (output_arcs_types(arc) = inhibitor) then
        output_arcs_valid(arc) <= '1';
      end if;
      if claimed + output_arcs_weights(arc) <= tokens then
        priority_authorizations(arc) <= '1';
      end if;
      if output_arcs_types(arc) = basic and output_transitions_fired(arc) = '1' then
        claimed := claimed + output_arcs_weights(arc);
      end if;
    end loop;
    leaving <= claimed;
  end process;

  process (clock, reset_n, initial_marking)
  begin
    if reset_n = '0' then
      tokens <= initial_marking;
      reinit_transitions_time <= (others => '0');
    elsif rising_edge(clock) then
      tokens <= tokens - leaving + arriving;
      for arc in 0 to output_arcs_number - 1 loop
        reinit_transitions_time(arc) <= output_transitions_fired(arc);
        if leaving > 0 and tokens < leaving + output_arcs_weights(arc) then
          reinit_transitions_time(arc) <= '1';
        end if;
      end loop;
    end if;
  end process;
end;

library ieee;
use ieee.std_logic_1164.all;
use work.petri.all;

entity transition is
  generic (
    transition_type : transition_t;
    input_arcs_number, conditions_number, maximal_time_counter : natural);
  port (
    clock, reset_n : in std_logic;
    input_conditions : in std_logic_vector(0 to conditions_number - 1);
    time_a_value, time_b_value : in natural range 0 to maximal_time_counter;
    input_arcs_valid, reinit_time, priority_authorizations :
      in std_logic_vector(0 to input_arcs_number - 1);
    fired : out std_logic);
end;

architecture rtl of transition is
  constant every_arc : std_logic_vector(0 to input_arcs_number - 1) := (others => '1');
  constant no_arc : std_logic_vector(0 to input_arcs_number - 1) := (others => '0');
  constant every_condition : std_logic_vector(0 to conditions_number - 1) := (others => '1');
  signal enabled, restarted, allowed, on_time, ready : boolean;
  signal age : natural range 0 to maximal_time_counter;
begin
  enabled <= input_arcs_valid = every_arc;
  restarted <= reinit_time /= no_arc;
  allowed <= input_conditions = every_condition;
  on_time <= transition_type = not_temporal
    or (restarted and time_a_value = 1)
    or (not restarted and time_a_value <= age + 1 and age < time_b_value);
  fired <= '1' when ready and priority_authorizations = every_arc else '0';

  process (clock, reset_n)
  begin
    if reset_n = '0' then
      ready <= false;
      age <= 0;
    elsif falling_edge(clock) then
      ready <= enabled and allowed and on_time;
      if transition_type = not_temporal or not enabled then
        age <= 0;
      elsif restarted then
        age <= 1;
      elsif age < maximal_time_counter then
        age <= age + 1;
      end if;
    end if;
  end process;
end;
