use fastrand::Rng;
use serde_json::Value;

pub fn random_json(rng: &mut Rng, depth: usize) -> Value {
    let text = |rng: &mut Rng| -> String {
        let letters = ['a', 'b', ' ', '"', '\\', '/', '\n', '\u{1}', 'é', '名', '🙂'];
        (0..rng.usize(..40)).map(|_| letters[rng.usize(..letters.len())]).collect()
    };
    match rng.u8(..if depth == 0 { 5 } else { 9 }) {
        0 => Value::Null,
        1 => rng.bool().into(),
        2 => rng.i32(..).into(),
        3 => ((rng.f64() - 0.5) * 10f64.powi(rng.i32(-30..30))).into(),
        4 => text(rng).into(),
        5 | 6 => (0..rng.usize(..6)).map(|_| random_json(rng, depth - 1)).collect(),
        _ => (0..rng.usize(..6)).map(|_| (text(rng), random_json(rng, depth - 1))).collect(),
    }
}
