//! Petri nets, printed as VHDL over the entities `place` and `transition`.

use std::fmt::Write;

/// The bits of the shift register that gives the conditions, and of the signature.
const WORD: usize = 32;

struct Transition {
    takes: Vec<usize>,
    gives: Vec<usize>,
    /// It fires two to four cycles after it is enabled, and has no condition.
    is_timed: bool,
}

pub struct Net {
    markings: Vec<usize>,
    /// A place serves them in this order.
    transitions: Vec<Transition>,
}

impl Net {
    /// Every fourth place has a token, and every fourth transition is timed.
    pub fn ring(places: usize) -> Self {
        let step = |place| Transition {
            takes: vec![place],
            gives: vec![(place + 1) % places],
            is_timed: place % 4 == 3,
        };
        let markings = (0..places).map(|place| usize::from(place % 4 == 0)).collect();
        Net { markings, transitions: (0..places).map(step).collect() }
    }

    /// A ring with a token in each place, and half as many transitions again, which compete with
    /// the ring's for one or two places and give as many tokens as they take.
    pub fn with_conflicts(places: usize) -> Self {
        let mut seed = 1_u64;
        let mut below = |bound: usize| {
            seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
            (seed >> 33) as usize % bound
        };
        let mut net = Net { markings: vec![1; places], ..Net::ring(places) };
        for _ in 0..places / 2 {
            let arcs = 1 + below(2);
            let [takes, gives] = [(); 2].map(|()| {
                let first = below(places);
                [first, (first + 1 + below(places - 1)) % places][..arcs].to_vec()
            });
            let transition = Transition { takes, gives, is_timed: below(4) == 0 };
            net.transitions.insert(below(net.transitions.len()), transition);
        }
        net
    }

    pub fn instances(&self) -> usize {
        self.markings.len() + self.transitions.len()
    }

    /// The length of the output.
    pub fn bits(&self) -> usize {
        self.markings.len() + WORD
    }

    /// The entity `net`. It makes its own conditions, so every simulator runs the same text. Its
    /// output has a bit for each marked place, and then a signature of all earlier cycles.
    pub fn vhdl(&self) -> String {
        let (places, last) = (self.markings.len(), WORD - 1);
        let mut signals = String::new();
        for (t, transition) in self.transitions.iter().enumerate() {
            let arcs = transition.takes.iter().map(|p| format!(", v{p}_{t}, a{p}_{t}, r{p}_{t}"));
            writeln!(signals, "  signal f{t}{} : std_logic;", arcs.collect::<String>()).unwrap();
        }
        let instances: String = (0..places)
            .map(|place| self.place(place))
            .chain((0..self.transitions.len()).map(|transition| self.transition(transition)))
            .collect();
        format!(
            "library ieee; use ieee.std_logic_1164.all; use work.petri.all;
entity net is port (clock, reset_n : in std_logic; result : out std_logic_vector(0 to {top})); end;
architecture rtl of net is
  signal noise, signature : std_logic_vector(0 to {last});
  signal conditions : std_logic_vector(0 to 7);
  signal marked : std_logic_vector(0 to {places} - 1);
{signals}begin
  process (clock, reset_n) begin
    if reset_n = '0' then
      noise <= (others => '1');
      signature <= (others => '0');
    elsif rising_edge(clock) then
      noise(0) <= noise(31) xor noise(21) xor noise(1) xor noise(0);
      signature(0) <= signature({last}) xor marked(0);
      for i in 1 to {last} loop
        noise(i) <= noise(i - 1);
        signature(i) <= signature(i - 1) xor marked(i);
      end loop;
    end if;
  end process;
  c: for i in 0 to 7 generate conditions(i) <= noise(i + i) or noise({last} - i); end generate;
  m: for i in 0 to {places} - 1 generate result(i) <= marked(i); end generate;
  s: for i in 0 to {last} generate result({places} + i) <= signature(i); end generate;
{instances}end;
",
            top = self.bits() - 1,
        )
    }

    fn place(&self, p: usize) -> String {
        let having = |arcs: fn(&Transition) -> &Vec<usize>| -> Vec<usize> {
            (0..self.transitions.len())
                .filter(|&t| arcs(&self.transitions[t]).contains(&p))
                .collect()
        };
        let (sources, sinks) = (having(|it| &it.gives), having(|it| &it.takes));
        let map = [
            elements("input_arcs_weights", &sources, |_| "1".into()),
            elements("output_arcs_types", &sinks, |_| "basic".into()),
            elements("output_arcs_weights", &sinks, |_| "1".into()),
            elements("input_transitions_fired", &sources, |t| format!("f{t}")),
            elements("output_transitions_fired", &sinks, |t| format!("f{t}")),
            elements("output_arcs_valid", &sinks, |t| format!("v{p}_{t}")),
            elements("priority_authorizations", &sinks, |t| format!("a{p}_{t}")),
            elements("reinit_transitions_time", &sinks, |t| format!("r{p}_{t}")),
        ];
        format!(
            "  p{p}: entity work.place generic map ({}, {}, 255) port map (clock => clock,
    reset_n => reset_n, initial_marking => {}, {}marked => marked({p}));\n",
            sources.len(),
            sinks.len(),
            self.markings[p],
            map.concat(),
        )
    }

    fn transition(&self, t: usize) -> String {
        let Transition { takes, is_timed, .. } = &self.transitions[t];
        let (kind, condition, earliest, latest) = match is_timed {
            true => ("temporal_a_b", "'1'".to_owned(), 2, 4),
            false => ("not_temporal", format!("conditions({})", t % 8), 0, 0),
        };
        let map = [
            elements("input_arcs_valid", takes, |p| format!("v{p}_{t}")),
            elements("reinit_time", takes, |p| format!("r{p}_{t}")),
            elements("priority_authorizations", takes, |p| format!("a{p}_{t}")),
        ];
        format!(
            "  t{t}: entity work.transition generic map ({kind}, {}, 1, 4) port map (clock => clock,
    reset_n => reset_n, input_conditions(0) => {condition}, time_a_value => {earliest},
    time_b_value => {latest}, {}fired => f{t});\n",
            takes.len(),
            map.concat(),
        )
    }

    /// The entity `bench`, which runs `net` for some cycles and reports its output.
    pub fn testbench(&self) -> String {
        let top = self.bits() - 1;
        format!(
            "library ieee; use ieee.std_logic_1164.all;
entity bench is generic (cycles : natural := 0); end;
architecture run of bench is
  signal clock, reset_n : std_logic := '0';
  signal result : std_logic_vector(0 to {top});
begin
  net: entity work.net port map (clock, reset_n, result);
  process
    variable bits : string(1 to {top} + 1) := (others => '0');
  begin
    wait for 1 ns; reset_n <= '1'; wait for 1 ns;
    for cycle in 1 to cycles loop
      clock <= '1'; wait for 1 ns; clock <= '0'; wait for 1 ns;
    end loop;
    for i in result'range loop
      if result(i) = '1' then bits(i + 1) := '1'; end if;
    end loop;
    report \"result=\" & bits;
    wait;
  end process;
end;
"
        )
    }
}

/// Associates the elements of a port, one for each item.
fn elements(port: &str, items: &[usize], actual: impl Fn(usize) -> String) -> String {
    let association = |(index, &item)| format!("{port}({index}) => {}, ", actual(item));
    items.iter().enumerate().map(association).collect()
}
