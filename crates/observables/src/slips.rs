//! Cycle slips and wild values, from the two combinations that need no orbit (after Blewitt 1990).
//!
//! The geometry-free phase sees every slip but those near the ratio of the frequencies, such as (9, 7); the
//! wide lane sees every slip but equal ones. Both limits follow the data's own noise, so that a disturbed
//! ionosphere does not shatter the arcs. What slips through is found later, in the residuals.

/// A longer gap ends an arc, unless the data are sparser still.
const LONGEST_GAP_S: f64 = 330.0;
const SIGMAS: f64 = 5.0;
/// One cycle on both GPS carriers moves the geometry-free phase by 54 mm, which must exceed this.
const LEAST_GEOMETRY_FREE_LIMIT_M: f64 = 0.035;
const LEAST_WIDE_LANE_LIMIT_CYCLES: f64 = 1.3;
/// Noise is tracked over about this many points.
const MEMORY: f64 = 20.0;
/// A wide-lane jump must persist over this many points, since code multipath comes and goes.
const CONFIRMING_POINTS: usize = 6;
/// So many flags of lost lock within this time, none of them borne out by the data, are overruled.
const FALSE_FLAGS: usize = 10;
const FALSE_FLAGS_WITHIN_S: f64 = 3.0 * 3600.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Verdict {
    Continues,
    StartsArc,
    PhaseOutlier,
    CodeOutlier,
}

impl Verdict {
    pub fn is_sound(self) -> bool {
        matches!(self, Self::Continues | Self::StartsArc)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Point {
    pub epoch: u32,
    pub time_s: f64,
    pub code_m: f64,
    pub phase_m: f64,
    pub geometry_free_m: f64,
    pub wide_lane_cycles: f64,
    pub lock_lost: bool,
    pub verdict: Verdict,
}

/// What the arc so far predicts.
struct Predictor {
    time_s: f64,
    geometry_free_m: f64,
    ionosphere_rate_m_per_s: f64,
    /// The variance of the geometry-free prediction over one interval.
    geometry_free_variance_m2: f64,
    wide_lane_cycles: f64,
    wide_lane_variance: f64,
    count: f64,
    interval_s: f64,
}

impl Predictor {
    /// Until it has seen some data, it allows for a lively ionosphere and a low satellite's code.
    fn starting_at(point: &Point, interval_s: f64) -> Self {
        Self {
            time_s: point.time_s,
            geometry_free_m: point.geometry_free_m,
            ionosphere_rate_m_per_s: 0.0,
            geometry_free_variance_m2: (0.005 + 5e-4 * interval_s).powi(2),
            wide_lane_cycles: point.wide_lane_cycles,
            wide_lane_variance: 0.5,
            count: 1.0,
            interval_s,
        }
    }

    /// After a slip the ionosphere and the noise are what they were; a miss hints that they have grown.
    fn restart_at(&mut self, point: &Point) {
        (self.time_s, self.geometry_free_m) = (point.time_s, point.geometry_free_m);
        (self.wide_lane_cycles, self.count) = (point.wide_lane_cycles, 1.0);
        self.geometry_free_variance_m2 = (2.0 * self.geometry_free_variance_m2).max(1e-4);
    }

    fn geometry_free_miss_m(&self, point: &Point) -> f64 {
        point.geometry_free_m
            - self.geometry_free_m
            - self.ionosphere_rate_m_per_s * (point.time_s - self.time_s)
    }

    fn intervals_to(&self, point: &Point) -> f64 {
        ((point.time_s - self.time_s) / self.interval_s).max(1.0)
    }

    fn phase_fits(&self, point: &Point) -> bool {
        let limit_m2 =
            (SIGMAS * SIGMAS * self.geometry_free_variance_m2).max(LEAST_GEOMETRY_FREE_LIMIT_M.powi(2));
        self.geometry_free_miss_m(point).powi(2) <= limit_m2 * self.intervals_to(point)
    }

    fn wide_lane_limit_cycles(&self) -> f64 {
        (4.0 * self.wide_lane_variance.sqrt()).max(LEAST_WIDE_LANE_LIMIT_CYCLES)
    }

    fn wide_lane_fits(&self, point: &Point) -> bool {
        (point.wide_lane_cycles - self.wide_lane_cycles).abs() <= self.wide_lane_limit_cycles()
    }

    /// Whether the points from a misfit on keep away from the arc's mean, all on one side.
    fn wide_lane_stays_off(&self, points: &[Point]) -> bool {
        let side = (points[0].wide_lane_cycles - self.wide_lane_cycles).signum();
        let least_cycles = 0.6 * self.wide_lane_limit_cycles();
        (points.iter().take(CONFIRMING_POINTS))
            .all(|point| side * (point.wide_lane_cycles - self.wide_lane_cycles) > least_cycles)
    }

    fn follow_phase(&mut self, point: &Point) {
        let (miss_m, step_s) = (self.geometry_free_miss_m(point), point.time_s - self.time_s);
        let gain = 1.0 / (self.count + 2.0).min(MEMORY);
        self.geometry_free_variance_m2 +=
            gain * (miss_m * miss_m / self.intervals_to(point) - self.geometry_free_variance_m2);
        // The rate is averaged over a minute or two.
        self.ionosphere_rate_m_per_s +=
            miss_m / (step_s + 60.0_f64.min((self.count - 1.0) * self.interval_s));
        (self.time_s, self.geometry_free_m) = (point.time_s, point.geometry_free_m);
    }

    fn follow_wide_lane(&mut self, point: &Point) {
        let limit_cycles = self.wide_lane_limit_cycles();
        let miss_cycles = (point.wide_lane_cycles - self.wide_lane_cycles).clamp(-limit_cycles, limit_cycles);
        self.count += 1.0;
        self.wide_lane_cycles += miss_cycles / self.count;
        // Multipath lasts minutes, so fast data need a longer memory.
        let memory = MEMORY.max(600.0 / self.interval_s);
        self.wide_lane_variance +=
            (miss_cycles * miss_cycles - self.wide_lane_variance) / (self.count + 2.0).min(memory);
    }
}

/// Gives each of one satellite's points its verdict. Returns how many flags of lost lock were overruled.
pub(crate) fn mark(points: &mut [Point], interval_s: f64) -> u64 {
    let overruled = clear_false_flags(points, interval_s);
    judge_all(points, interval_s);
    overruled
}

/// A receiver that loses lock nearly always slips. Flags that come thick and fast while the data run on are false.
fn clear_false_flags(points: &mut [Point], interval_s: f64) -> u64 {
    let mut flagged: Vec<usize> = (0..points.len()).filter(|&index| points[index].lock_lost).collect();
    if flagged.len() < FALSE_FLAGS {
        return 0;
    }
    points.iter_mut().for_each(|point| point.lock_lost = false);
    judge_all(points, interval_s);
    flagged.iter().for_each(|&index| points[index].lock_lost = true);
    flagged.retain(|&index| points[index].verdict != Verdict::StartsArc);
    let window_s = FALSE_FLAGS_WITHIN_S.max(FALSE_FLAGS as f64 * interval_s);
    for run in flagged.windows(FALSE_FLAGS) {
        if points[run[FALSE_FLAGS - 1]].time_s - points[run[0]].time_s <= window_s {
            run.iter().for_each(|&index| points[index].lock_lost = false);
        }
    }
    flagged.iter().filter(|&&index| !points[index].lock_lost).count() as u64
}

fn judge_all(points: &mut [Point], interval_s: f64) {
    let longest_gap_s = LONGEST_GAP_S.max(1.5 * interval_s);
    let mut arc: Option<Predictor> = None;
    for index in 0..points.len() {
        let point = &points[index];
        points[index].verdict = match &mut arc {
            Some(predictor) if point.time_s - predictor.time_s <= longest_gap_s => {
                judge(predictor, &points[index..])
            }
            _ => {
                arc = Some(Predictor::starting_at(point, interval_s));
                Verdict::StartsArc
            }
        };
    }
}

/// Judges the first of `points`, looking ahead to tell a wild value from a slip.
fn judge(predictor: &mut Predictor, points: &[Point]) -> Verdict {
    let point = &points[0];
    let verdict = if point.lock_lost {
        Verdict::StartsArc
    } else if !predictor.phase_fits(point) {
        // The next point must be nearer to the old track than to this point, or a slip could pass for a spike.
        let returns = points.get(1).is_some_and(|next| {
            let miss_m = predictor.geometry_free_miss_m(next);
            predictor.phase_fits(next)
                && miss_m.abs() < (miss_m - predictor.geometry_free_miss_m(point)).abs()
        });
        if returns { Verdict::PhaseOutlier } else { Verdict::StartsArc }
    } else if predictor.wide_lane_fits(point) {
        Verdict::Continues
    } else if predictor.wide_lane_stays_off(points) {
        Verdict::StartsArc
    } else {
        Verdict::CodeOutlier
    };
    match verdict {
        Verdict::StartsArc => predictor.restart_at(point),
        Verdict::PhaseOutlier => {}
        Verdict::Continues | Verdict::CodeOutlier => {
            predictor.follow_phase(point);
            predictor.follow_wide_lane(point);
        }
    }
    verdict
}
