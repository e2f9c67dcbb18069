//! The interlocking of a single line with any number of stations, from its control table.
//!
//! ```text
//!                  ,------- platform 2 -------.
//!              ,--+-------- platform 1 --------+--.
//! --- line ---+------------ platform 0 ------------+--- line ---
//! ```
//!
//! A route is set on request if its sections are clear and free. It then moves and locks its
//! points, and clears its signal once they are detected. It is released behind the train, or some
//! time after it is cancelled. Trains and point machines are driven by random inputs.

use super::streams::{Expr, Sources, Streams, Type};

const PLATFORMS: usize = 6;
/// The steps for which a cancelled route stays locked, in case a train is approaching.
const RELEASE_DELAY: u8 = 12;

/// A set of points has the number of the section in which it lies.
#[derive(Clone, Copy)]
struct Setting {
    points: usize,
    reverse: bool,
}

struct Route {
    signal: usize,
    /// In the order in which a train meets them.
    settings: Vec<Setting>,
    destination: usize,
    /// The signal at its end, unless the line ends there.
    exit: Option<usize>,
}

impl Route {
    fn sections(&self) -> impl Iterator<Item = usize> {
        self.settings.iter().map(|setting| setting.points).chain([self.destination])
    }
}

pub struct Layout {
    routes: Vec<Route>,
    /// For each section, the routes over it.
    users: Vec<Vec<usize>>,
    points: Vec<usize>,
    /// For each signal, the routes from it.
    signals: Vec<Vec<usize>>,
}

/// One of a family of streams, with one for each route, section, set of points or signal.
fn of(family: &str, number: usize) -> Expr {
    Expr::atom(format!("{family}_{number}"))
}

impl Layout {
    pub fn new(stations: usize) -> Layout {
        // Each end of a station has a home signal and a starter for each platform. Its sections
        // come after the line before it and the platforms.
        let (sections, signals) = (1 + PLATFORMS + 2 * (PLATFORMS - 1), 1 + PLATFORMS);
        let home = |station: usize, end: usize| (2 * station + end) * signals;
        let (mut routes, mut points) = (Vec::new(), Vec::new());
        for (station, end) in (0..stations).flat_map(|station| [(station, 0), (station, 1)]) {
            let ladder = station * sections + 1 + PLATFORMS + end * (PLATFORMS - 1);
            points.extend(ladder..ladder + PLATFORMS - 1);
            let neighbour = (station + 2 * end).checked_sub(1).filter(|&next| next < stations);
            for platform in 0..PLATFORMS {
                let setting = |at| Setting { points: ladder + at, reverse: at < platform };
                let inwards = (0..=platform.min(PLATFORMS - 2)).map(setting);
                routes.push(Route {
                    signal: home(station, end),
                    settings: inwards.clone().collect(),
                    destination: station * sections + 1 + platform,
                    exit: Some(home(station, 1 - end) + 1 + platform),
                });
                routes.push(Route {
                    signal: home(station, end) + 1 + platform,
                    settings: inwards.rev().collect(),
                    destination: (station + end) * sections,
                    exit: neighbour.map(|next| home(next, 1 - end)),
                });
            }
        }
        let mut users = vec![Vec::new(); stations * sections + 1];
        let mut signals = vec![Vec::new(); home(stations, 0)];
        for (number, route) in routes.iter().enumerate() {
            route.sections().for_each(|section| users[section].push(number));
            signals[route.signal].push(number);
        }
        Layout { routes, users, points, signals }
    }

    pub fn routes(&self) -> usize {
        self.routes.len()
    }

    pub fn sources(&self) -> Sources {
        let mut model = Streams::default();
        self.detect_trains(&mut model);
        self.set_routes(&mut model);
        self.move_points(&mut model);
        self.clear_signals(&mut model);
        model.sources()
    }

    /// The routes before this one in the table that share a section with it.
    fn rivals(&self, route: usize) -> Vec<usize> {
        let sharing = self.routes[route].sections().flat_map(|section| &self.users[section]);
        let mut rivals: Vec<usize> = sharing.copied().filter(|&other| other < route).collect();
        rivals.sort_unstable();
        rivals.dedup();
        rivals
    }

    /// A section is occupied for about an eighth of the time.
    fn detect_trains(&self, model: &mut Streams) {
        for (section, users) in self.users.iter().enumerate() {
            let my = |family| of(family, section);
            model.input(&my("traffic"), Type::UpTo(63));
            let stays = my("occupied") & !my("traffic").below(8);
            model.memory(&my("occupied"), Type::Bool, my("traffic").below(1) | stays);
            let locked = Expr::any(users.iter().map(|&route| of("was_set", route)));
            model.define(&my("free"), Type::Bool, !locked & !my("occupied"));
        }
    }

    fn set_routes(&self, model: &mut Streams) {
        for (number, route) in self.routes.iter().enumerate() {
            let my = |family| of(family, number);
            let pressed = |button| my("panel").equals(Expr::atom(button));
            model.input(&my("panel"), Type::UpTo(31));
            let free = Expr::all(route.sections().map(|section| of("free", section)));
            model.define(&my("available"), Type::Bool, pressed(0) & free);

            let rivals = |family| Expr::any(self.rivals(number).iter().map(|&it| of(family, it)));
            let in_points = Expr::any(route.settings.iter().map(|it| of("occupied", it.points)));
            let waiting = my("timer").below(RELEASE_DELAY.into());
            let released = !in_points & (my("entered") | !waiting.clone());
            let granted = my("available") & !rivals("available");
            model.define(&my("set"), Type::Bool, granted | (my("was_set") & !released));
            model.obligation(!(my("set") & rivals("set")));

            model.memory(&my("was_set"), Type::Bool, my("set"));
            let passed = my("entered") | of("occupied", route.settings[0].points);
            model.memory(&my("entered"), Type::Bool, my("set") & passed);
            let runs = my("set") & (pressed(1) | !my("timer").below(1));
            let later = waiting.choose(my("timer").successor(), my("timer"));
            model.memory(
                &my("timer"),
                Type::UpTo(RELEASE_DELAY),
                runs.choose(later, Expr::atom(0)),
            );
        }
    }

    fn move_points(&self, model: &mut Streams) {
        for &points in &self.points {
            let my = |family| of(family, points);
            let called = |reverse| {
                let is_so = |it: &Setting| it.points == points && it.reverse == reverse;
                let routes = self.users[points].iter();
                let routes = routes.filter(|&&route| self.routes[route].settings.iter().any(is_so));
                Expr::any(routes.map(|&route| of("set", route)))
            };
            let reverse = called(true) | (my("was_reverse") & !called(false));
            model.define(&my("reverse"), Type::Bool, reverse);
            model.memory(&my("was_reverse"), Type::Bool, my("reverse"));
            model.input(&my("moved"), Type::Bool);
            let detected = (my("moved") & my("reverse")) | (!my("moved") & my("detected"));
            model.memory(&my("detected"), Type::Bool, detected);
            model.output(my("reverse"));
            model.obligation(!my("occupied") | my("reverse").equals(my("was_reverse")));
        }
    }

    /// An aspect is 0 for danger, 1 for caution and 2 for clear.
    fn clear_signals(&self, model: &mut Streams) {
        for (number, route) in self.routes.iter().enumerate() {
            let my = |family| of(family, number);
            let lies = route.settings.iter().map(|it| match it.reverse {
                true => of("detected", it.points),
                false => !of("detected", it.points),
            });
            let clear = route.sections().map(|section| !of("occupied", section));
            let unused = my("set") & !my("entered") & my("timer").below(1);
            model.define(&my("proved"), Type::Bool, unused & Expr::all(lies.chain(clear)));
        }
        for (signal, routes) in self.signals.iter().enumerate() {
            let proceed = Expr::any(routes.iter().map(|&route| of("proved", route)));
            model.define(&of("proceed", signal), Type::Bool, proceed);
        }
        for (signal, routes) in self.signals.iter().enumerate() {
            let onwards = routes.iter().filter_map(|&route| {
                Some(of("proved", route) & of("proceed", self.routes[route].exit?))
            });
            let off = Expr::any(onwards).choose(Expr::atom(2), Expr::atom(1));
            model.output(of("proceed", signal).choose(off, Expr::atom(0)));
        }
    }
}
