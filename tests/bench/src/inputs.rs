//! The inputs. They are seeded, so every run has the same bytes.

use fastrand::Rng;

pub const SIZE: usize = 8_000_000;

const WORDS: &str = "id name type value count index node next buffer length size data user text status \
    created url item list error result state flags offset table entry key parent the of and to in is for with that from";
const NAME_WORDS: usize = 28;
const ODD: [&str; 10] =
    ["café", "naïve", "日本語", "Привет", "🙂", "\"quoted\"", "a\\b", "line\n", "\t", "\x01"];

/// Makes an input of some size.
pub type Make<'a> = &'a dyn Fn(usize) -> String;

pub fn json(size: usize) -> String {
    format!("[{}]\n", fill(size, ",\n", |maker| format!("{:#}", maker.json_object(5))))
}

pub fn arithmetic(size: usize) -> String {
    fill(size, "", |maker| maker.line() + "\n")
}

/// Lines of 45 to 55 bytes, each to be parsed alone.
pub fn short_lines(size: usize) -> String {
    fill(size, "\n", |maker| {
        std::iter::repeat_with(|| maker.line())
            .find(|line| (45..=55).contains(&line.len()))
            .unwrap()
    })
}

pub fn c(size: usize) -> String {
    fill(size, "\n\n", Maker::c_function)
}

/// Statements like C's. So many `percent` start with a name and a `*` or a `(`, and make a parser split.
pub fn clike(size: usize, percent: usize) -> String {
    fill(size, "\n", |maker| {
        let [a, b, c] = [(); 3].map(|()| maker.name() + "_");
        let value = maker.some(1, 3, |maker| match maker.pick(&[5, 3, 2]) {
            0 => maker.name() + "_",
            1 => maker.integer().to_string(),
            _ => format!("{a}({b}, *{c})"),
        });
        let value = value.join(maker.one_of(" + , * "));
        match maker.rng.usize(..4) + 4 * usize::from(maker.rng.usize(..100) < percent) {
            0 | 1 => format!("{a} = {value};"),
            2 => format!("int *{a} = {value};"),
            3 => format!("{{ {a} {b}; }}"),
            4 => format!("{a} *{b} = {value};"),
            5 => format!("{a}({b});"),
            _ => format!("{a}({b}, {value});"),
        }
    })
}

fn fill(size: usize, separator: &str, make: impl Fn(&mut Maker) -> String) -> String {
    let maker = &mut Maker { rng: Rng::with_seed(1), words: WORDS.split_whitespace().collect() };
    let mut text = make(maker);
    while text.len() < size {
        text.extend([separator, &make(maker)]);
    }
    text
}

struct Maker {
    rng: Rng,
    words: Vec<&'static str>,
}

impl Maker {
    /// An index, each as likely as its weight.
    fn pick(&mut self, weights: &[usize]) -> usize {
        let mut ticket = self.rng.usize(..weights.iter().sum::<usize>());
        weights
            .iter()
            .position(|&weight| ticket.checked_sub(weight).map(|rest| ticket = rest).is_none())
            .unwrap()
    }

    fn one_of(&mut self, choices: &'static str) -> &'static str {
        self.rng.choice(choices.split(',').collect::<Vec<_>>()).unwrap()
    }

    fn some<T>(&mut self, least: usize, most: usize, make: impl Fn(&mut Self) -> T) -> Vec<T> {
        (0..self.rng.usize(least..=most)).map(|_| make(self)).collect()
    }

    fn prose(&mut self, mean: f64, odd_share: f64) -> String {
        let count = 1 + (-mean * (1.0 - self.rng.f64()).ln()) as usize;
        let word = |maker: &mut Self| {
            *if maker.rng.f64() < odd_share {
                maker.rng.choice(&ODD)
            } else {
                maker.rng.choice(&maker.words)
            }
            .unwrap()
        };
        self.some(count, count, word).join(" ")
    }

    fn name(&mut self) -> String {
        self.some(1, 2, |maker| maker.words[maker.rng.usize(..NAME_WORDS)]).join("_")
    }

    fn integer(&mut self) -> u32 {
        let digits = self.rng.u32(1..=6);
        self.rng.u32(..10u32.pow(digits))
    }

    fn json_object(&mut self, depth: usize) -> serde_json::Value {
        self.some(1, 8, |maker| (maker.name(), maker.json_value(depth - 1))).into_iter().collect()
    }

    fn json_value(&mut self, depth: usize) -> serde_json::Value {
        match self.pick(&[30, 10, 20, 10, 10, 4 * depth, 3 * depth]) {
            0 => self.prose(1.0, 0.04).into(),
            1 => self.prose(12.0, 0.04).into(),
            2 => self.integer().into(),
            3 => format!("{:.4}e{}", self.rng.f64() * 18.0 - 9.0, self.rng.i32(-7..=4))
                .parse::<f64>()
                .unwrap()
                .into(),
            4 => [Some(true), Some(false), None][self.rng.usize(..3)].into(),
            5 => self.json_object(depth),
            _ => self.some(0, 7, |maker| maker.json_value(depth - 1)).into(),
        }
    }

    fn line(&mut self) -> String {
        let depth = self.rng.usize(1..=6);
        self.sum(depth) + ";"
    }

    fn sum(&mut self, depth: usize) -> String {
        match self.pick(&[60, 40 * depth, 12 * depth, 5 * depth]) {
            0 => self.integer().to_string(),
            1 => {
                self.sum(depth - 1) + self.one_of("+,-,*,/, + , - , * , / ") + &self.sum(depth - 1)
            }
            2 => format!("({})", self.sum(depth - 1)),
            _ => format!("-{}", self.sum(depth - 1)),
        }
    }

    fn c_type(&mut self) -> &'static str {
        self.one_of("int,int,int,char,long,short,float,double,void,unsigned,signed,_Bool,_Complex")
    }

    fn c_expression(&mut self, depth: usize) -> String {
        let inner = |maker: &mut Self| maker.c_expression(depth - 1);
        match self.pick(&[8, 3, 4, 1, 2, 4 * depth, 2 * depth, depth]) {
            0 => self.name(),
            1 => self.one_of("i,j,k,n,p,x").into(),
            2 => self.one_of("#,#,#,0x#F,#.5e3,#UL").replace('#', &self.integer().to_string()),
            3 => self.one_of(r##""#","#: %d\n",'x','\n'"##).replace('#', &self.prose(3.0, 0.0)),
            4 => self.name() + self.one_of(".,->") + &self.name(),
            5 => format!(
                "{} {} {}",
                inner(self),
                self.one_of("+,+,-,-,*,/,%,<<,>>,<,<,>,<=,>=,==,==,!=,&,^,|,&&,&&,||"),
                inner(self)
            ),
            6 => format!("{}({})", self.name(), self.some(0, 3, inner).join(", ")),
            _ => self
                .one_of("(#),!#,~#,p[#],x ? # : 0,sizeof(#),(long) #")
                .replace('#', &inner(self)),
        }
    }

    fn c_statement(&mut self, depth: usize, pad: &str) -> String {
        let text = match self.pick(&[8, 4, 3, 2, 1, 2 * depth]) {
            0 => format!(
                "{} {} {};",
                self.name(),
                self.one_of("=,=,=,=,=,=,+=,-=,*=,/=,%=,<<=,>>=,&=,^=,|="),
                self.c_expression(2)
            ),
            1 => {
                let qualifier = self.one_of(",,,,,,,,static ,static ,const ,const ,extern ,register ,volatile ,_Thread_local ");
                format!("{qualifier}{} {} = {};", self.c_type(), self.name(), self.c_expression(1))
            }
            2 => self
                .one_of("return #;,return 0;,break;,continue;,goto error;,case 1:;,default:;,n--;")
                .replace('#', &self.c_expression(2)),
            3 => format!("// {}", self.prose(6.0, 0.0)),
            4 => format!(
                "/* {} */",
                self.some(1, 4, |maker| maker.prose(7.0, 0.0)).join(&format!("\n{pad} * "))
            ),
            _ => {
                let form = self.one_of("if (#)@,if (#)@,if (#) n++; else@,while (#)@,for (i = 0; #; i++)@,switch (#)@,do@ while (#);");
                form.replace('#', &self.c_expression(2)).replace('@', &self.c_block(depth - 1, pad))
            }
        };
        format!("{pad}{text}\n")
    }

    fn c_block(&mut self, depth: usize, pad: &str) -> String {
        format!(
            " {{\n{}{pad}}}",
            self.some(1, 7, |maker| maker.c_statement(depth, &format!("{pad}    "))).concat()
        )
    }

    fn c_function(&mut self) -> String {
        let parameters = self.some(1, 3, |maker| {
            let ty = if maker.rng.u8(..5) == 0 {
                maker.one_of("struct node,union u,enum e")
            } else {
                maker.c_type()
            };
            format!("{ty} *{}", maker.name())
        });
        format!(
            "{} {}({}){}",
            self.c_type(),
            self.name(),
            parameters.join(", "),
            self.c_block(3, "")
        )
    }
}
