//! Rust of every kind, around locals and the attributes of `A` and `id`.
#![allow(unused, non_snake_case, non_upper_case_globals, non_camel_case_types, clippy::all)]

use std::collections::*;
use std::fmt::Write;
use std::rc::Rc;

use super::surroundings::{Pair, shown, take, values};

cases! {
    {
        let n: u32 = 7;
        let width: usize = 6;
        let text: &'static str = "a b c";
        let few: Option<(u8, char)> = Some((2, 'x'));
        let word: String = "hello".into();
        let items: Vec<u32> = vec![3, 1, 2];
        let maybe: Option<String> = Some("some".into());
        let pair: Pair = Pair { word: "right".into(), width: 3 };
        let r#type: u8 = 9;
    }
    A id

    // Operators
    [n] [word] [A.val] [A.name] [id.lexeme] [r#type + 1] [n + A.val * 2] [(n + A.val) * 2] [n / 2 % 3] [n << 2 >> 1]
    [n & 3 | 8 ^ A.val] [!n] [-(n as i32)] [n as f64 / 2.] [1. + A.val as f32] [n > 3 && A.val < 9 || false]
    [n < A.val] [(n as usize) < width] [word == "hello"] ["hello" == word] [word < A.name] [word + "!"]
    [A.name + &word] [word.clone() + &word] [items == [3, 1, 2]] [*&n] [(&&word).len()] [*text.as_bytes().first().unwrap()]
    [n..A.val] [..=n] [n..] [(0..n).sum::<u32>()] [0..if n > 1 { n } else { 1 }] [n - -1i32 as u32 % 2]
    [n.pow(2).min(A.val)] [A.list[1] - -A.list[0]] [n > (A.val)] [(n, word, A.name)] [[n; 3]] [[n, A.val]] [(n,).0]
    [((n, 1), 2).0.0] [{ n }] [n + const { 1 + 2 }] [std::mem::size_of_val(&n)] [size_of_val(&A.val)]
    [std::ptr::eq(&raw const word, &word)] [std::ptr::eq(&raw const A.pair.width, &A.pair.width)]

    // Fields, indices and methods
    [pair.width] [pair.word] [A.pair.word] [A.pair.word + &A.name] [take(pair.word)] [(pair.word, pair.width)]
    [pair.word.len()] [A.pair.word.into_bytes()] [&pair.word] [items[0] + items[2]] [&items[1..]] [items[n as usize % 3]] [&word[1..width - 2]]
    [A.list[items[1] as usize]] [word.into_bytes()] [maybe.unwrap()] [maybe.as_deref()] [maybe.map(|s| s + "!")]
    [maybe.ok_or(1)] [A.opt.ok_or_else(|| word)] [A.opt.or(maybe)] [A.opt.filter(|s| s.len() > 5)] [maybe.zip(A.opt)]
    [A.opt.xor(None)] [A.res.ok()] [A.res.map_err(|e| e.len())] [A.res.is_ok_and(|v| v > n)] [few.or(None)]
    [maybe.map_or_else(|| word, |s| s)] [items.iter().rev().collect::<Vec<_>>()] [items.into_iter().max()]
    [(A.op)(n)] [items.iter().copied().map(A.op).sum::<u32>()] [String::len(&word)] [<[u32]>::len(&items)]
    [Vec::<u32>::from(items)] [<u64 as From<u32>>::from(n)] [text.split(' ').nth(n as usize % 3)]
    [word.chars().chain(word.chars()).count()] [word.replace(&word[..1], &word)] [id.lexeme.repeat(width)]
    [Pair { word, width }] [Pair { width: 1, word: pair.word }] [Pair { word: A.name, ..pair }] [Pair { width, ..Pair::default() }]
    [let name = A.pair.word; name] [let Pair { word, width } = pair; (word, width)] [let Pair { width, .. } = A.pair; width]
    [for c in pair.word.chars() { return shown(c); }] [Box::new(word).len()] [*Rc::new(n)]

    // Bindings that hide a local or an occurrence
    [let n = 1; n] [let n = n + 1; n * n] [let word = word.len(); word] [let (n, word) = (word, n); (n, word)]
    [let a = { let n = 1; n }; a + n] [let n; n = 3; n] [let mut n = n; n += 1; n] [let ref word = n; *word]
    [let [n, ..] = [1, 2]; n] [let word @ 1..=9 = n else { panic!() }; word] [let Some(word) = maybe else { return shown(word) }; word]
    [let mut word = word; word.push('!'); word] [let (mut n, mut m) = (1, 2); (n, m) = (m, n); n]
    [let id = "xyz"; id.len()] [let A = pair; A.width] [["x"].map(|id| id.len())] [let id = id.lexeme; id.len()]
    [if let Some(word) = maybe { word } else { word }] [if let Some(n) = n.checked_sub(9) { n } else { n }]
    [if let Some((n, _)) = few && n > 1 && let word = n + 1 { word } else { word.len() as u8 }]
    [match n { n if n > 9 => n, word => word + n }] [match few { Some((n, 'x') | (n, 'y')) => n as u32, _ => n }]
    [match &items[..] { [n, word @ ..] => word.len() + *n as usize, [] => word.len() }]
    [match maybe { Some(ref word) if word.len() > n as usize => 0, _ => word.len() }]
    [match pair { Pair { width: n, ref word } => word.len() + n }] [let mut sum = 0; for n in 0..n { sum += n; } sum + n]
    [let mut all = items.clone(); let mut last = 0; while let Some(n) = all.pop() { last = n; } last + n]
    [(|n: u32| n + 1)(n)] [(|word| word)(n)] [(|(n, _): (u8, u8)| n)((1, 2))] [(|Pair { width, .. }| width)(pair) + width]
    ['n: loop { break 'n n; }] ['word: { if n > 1 { break 'word word; } String::new() }]

    // Items
    [fn n() -> u8 { 1 } n()] [let first = word(); fn word() -> u8 { 2 } first] [const n: u8 = 3; n] [static word: u8 = 4; word]
    [#[derive(Debug)] struct word; word] [#[derive(Debug)] struct n(u8); n(1)] [use std::cmp::max as n; n(1, 2)]
    [use std::f32::consts::{E as word, PI}; word < PI] [fn f(n: u32) -> u32 { n + 1 } f(n)] [fn id(x: u8) -> u8 { x } id(1)]
    [struct word { n: u32 } word { n }.n + word.len() as u32] [mod n { pub const X: u32 = 1; } n::X + n] [type n = u32; n as n]
    [fn sum<I: Iterator<Item = u32>>(all: I) -> u32 { all.sum() } sum(items.into_iter())]
    [fn call<F: Fn(u32) -> u32>(f: F) -> u32 { f(1) } call(|x| x + n)]
    [fn call<F>(f: F) -> u32 where F: FnOnce() -> u32 { f() } call(|| n)]
    [fn first<const N: usize>(all: [u32; N]) -> u32 { all[0] } first([n])]
    [fn pad<const N: usize>(_: [u8; N]) -> usize { N } pad::<{ 1 + 1 }>([0; 2]) + width]
    [fn left<'a, T: Into<Option<&'a str>>>(a: T) -> Option<&'a str> { a.into() } left(text)]
    [fn adder(k: u32) -> impl Fn(u32) -> u32 { move |x| x + k } adder(n)(A.val)]
    [fn nest<F: Fn() -> G, G: Fn() -> u32>(f: F) -> u32 { f()() } nest(|| || 1) + n]
    [fn sized<T: From<[u8; 2]>>(_: T) -> usize { 2 } sized(vec![1u8])]
    [fn later(_: impl AsyncFn(u32) -> u32) -> u32 { 1 } later(async |x| x + n)]
    [fn later<F: AsyncFnOnce() -> String>(_: F) -> u8 { 1 } later(async move || word)]
    [async fn wait() -> u32 { 1 } let _ = async { wait().await + n }; n] [extern "C" fn c(x: u32) -> u32 { x } c(n)]
    [const fn twice(x: u32) -> u32 { x * 2 } twice(n)] [let f: fn(u32) -> u32 = |x| x + 1; f(n)]
    [let f: &dyn Fn(u32) -> u32 = &|x| x + n; f(1)] [let f: Box<dyn for<'a> FnMut(&'a str) -> usize> = Box::new(str::len); 1]
    [(u32::count_ones as fn(u32) -> u32)(n)] [let f: fn() -> fn() -> u8 = || || 1; f()()]
    [trait Twice { fn twice(&self) -> Self; } impl Twice for u32 { fn twice(&self) -> Self { Self::pow(*self, 2) } } n.twice()]
    [struct Up(u32); impl Iterator for Up { type Item = u32; fn next(&mut self) -> Option<Self::Item> { self.0 += 1; Some(self.0) } } Up(n).next()]
    [#[derive(Debug)] enum E { A(u32), B { word: String } } (E::A(n), E::B { word })] [union U { n: u32 } let _ = U { n }; n]

    // Control
    [if n > 3 { word } else { A.name }] [if n < 3 { word } else if n < 5 { word } else { word + "!" }]
    [if !(n > 3) { 1 } else { A.val }] [match A.val { 0 => word, 1..=4 => word + "a", _ => word + "b" }]
    [match word.as_str() { "hello" => A.name, _ => word }] [match (n, &maybe) { (7, Some(s)) => s.len(), _ => 0 }]
    [match A.res { Ok(v) => v, Err(e) => e.len() as u32 }] [let mut k = 0; while k < n { k += A.val; } k]
    [let mut k = 0; loop { k += 1; if k > n { break word; } }] [let mut all = vec![]; for x in A.list { if x < 0 { continue; } all.push(x); } all]
    [let mut all = String::new(); for _ in 0..2 { all += &word; } all + &word]
    ['outer: for a in 0..n { for b in &items { if a == *b { break 'outer; } } } n]
    [if n > 1 { return shown(word); } n] [return vec![A.name]; 0] [let f = || { return n; }; f() + 1]
    [(|| -> Option<u32> { Some(n.checked_sub(9)? + 1) })()] [(|| Ok::<_, String>(A.res? + n))()]
    [if n > 1 {} (n)] [match n { _ => {} } -1] [{} [n]] [let () = {}; n] [;;; n] [#[allow(unused)] let x = n; x]
    [#[cfg(any())] let x = 0; #[cfg(all())] let x = n; x] [let _ = word; word] [let _ = pair.word; pair] [_ = n; n]

    // Closures and borrows
    [(|| n + A.val)()] [(move || word)()] [(move || word.len() + A.name.len())()] [let f = || word.len(); f() + f()]
    [let f = move || items.len() + n as usize; f() + n as usize] [let mut k = 0; let mut f = || k += n; f(); f(); k]
    [(|| || move || n)()()()] [items.iter().map(|x| x + n).collect::<Vec<_>>()] [items.iter().fold(word, |s, x| s + &x.to_string())]
    [items.iter().filter(|&&x| A.list.contains(&(x as i32 + 1))).count()] [(|x: u32| -> u32 { x * n })(2)]
    [(0..2).map(|_| word.clone()).collect::<String>()] [std::thread::spawn(move || word.len() + n as usize).join().ok()]
    [std::thread::scope(|scope| scope.spawn(|| A.name.len()).join().ok())] [let f: Rc<dyn Fn() -> usize> = Rc::new(move || pair.width); f()]
    [let r = &word; let k = r.len(); (k, word)] [let r = &A.list; (r[0], A.list.len())] [let r = word.as_str(); r.len() + word.len()]
    [let all: Vec<&str> = vec![&word, &A.name, text]; all.join("-")] [let mut v = items; v.sort_by_key(|&x| n - x); v]
    [let mut m = BTreeMap::new(); *m.entry(word).or_insert(n) += A.val; m] [let mut v = vec![0; width]; v[n as usize - 2] = n; v]

    // Literals
    ["{n} {A.val} n A.val"] [r#"{word} "A.name" a->b"#] [b"{n}"] [c"{n}"] ['n'] [b'{'] ["{"] ["}{{n}"] [1e3 + n as f64] [0xff & n]
    [String::from("{word}") + &word] ["{n}".replace("{n}", &word)]

    // The standard macros
    [format!("{n}")] [format!("{word:?} {n:03} {n:#x}")] [format!("{word:>width$}|{:<1$}|", n, width)] [format!("{:.*}", width, 1.5)]
    [format!("{n:0width$}")] [format!("{{n}} {{{n}}}")] [format!("{n}", n = 1)] [format!("{word}{n}", word = n, n = word)]
    [format!("{}", "{n}")] [format!("{} {0} {}", A.name, A.name)] [format!("{word} {}", word)] [format!(r"\{n}")] [format!("{type}")]
    [format!(concat!("{}", "!"), word)] [format!("{}", format_args!("{n}-{}", A.val))] [format!("{:?}", (A.list.len(), &pair))]
    [let n = "inner"; format!("{n}")] [items.iter().map(|n| format!("{n}{word}")).collect::<Vec<_>>()] [(move || format!("{word}{n}"))()]
    [std::format!("{}", if n > 1 { &word } else { "{word}" })] [format!["{n}",]] [format! { "{n}" }] [format!("{maybe:?}{pair:#?}")]
    [let mut s = String::new(); write!(s, "{n} {}", A.name).unwrap(); writeln!(&mut s, "{word}").unwrap(); s]
    [vec![n, A.val]] [vec![word; 2]] [vec![n; width]] [vec!["{n}", "{word}"]] [vec![{ let n = 1; n }; n as usize]] [vec![vec![A.val; 2]; 2]]
    [vec![|n: u8| n + 1; 1][0](1)] [vec![pair.word]] [matches!(n, 7)] [matches!(n, 1 | 7 if A.val > 1)] [matches!(text, "{n}" | "a b c")]
    [matches!(n.checked_sub(7), Some(n) if n > 0)] [matches!(&maybe, Some(word) if word.len() == 4)] [matches!(A.val, word if word < n,)]
    [matches!(maybe, Some(_)) && maybe.is_some()] [matches!(pair, Pair { width, .. } if width == 3)] [matches!(A.list[..], [_, n, _] if n < 0)]
    [matches!(few, Some((n, _)) if matches!(n, width if width > 1))] [matches!(A.opt.as_deref(), Some(id) if id.len() == 3)]
    [assert!(n > 1); assert!(A.val > 1, "{n} {}", word); word] [assert_eq!(word, "hello", "{word}"); word] [assert_ne!(text, "{n}"); n]
    [debug_assert_eq!(A.name, A.name); A.name] [if n > 9 { unreachable!("{n}") } else { n }] [if n > 9 { todo!("{}", word) } else { word }]
    [if n > 9 { unimplemented!("{word}") } else { word }] [failure(move || panic!("{n} {}", A.name))] [failure(move || assert!(A.val > n))]
    [stringify!(n)] [stringify!(A.val)] [stringify!(word)] [stringify!(a.type)] [stringify!(a->val).replace(' ', "")] [concat!("{n}", 1)]
    [cfg!(any())] [option_env!("{n}")] [std::mem::offset_of!(Pair, width) < 99] [line!() > 0] [*std::pin::pin!(n)]
    [sdd_runtime::code![n, A.val].into_vec() as Vec<u32>]

    // Foreign macros
    [verbatim!(n + A.val)] [verbatim!(word)] [verbatim!("{n}")] [verbatim!(|word: u32| word + n)(1)] [verbatim!(A.name.len())]
    [name_of!(n)] [name_of!(word)] [(name_of!(n), n)] [named!(n, width, text, few)] [named!(word)] [(named!(n), named!(n))]
    [with!(n = 1 => n + 1)] [with!(n = n + 1 => n * n) + n] [with!(word = 2 => word + n)] [with!(word = word.len() => word + 1)]
    [with!(k = A.val => k + A.val)] [with!(id = "xyz" => id.len())] [with!(k = id.lexeme => format!("{k}{word}"))]
    [each!(n * 2; for n in items)] [each!(word + n; for word in [1, 2])] [each!(word; for (word, _) in [(1, 2)])] [each!(x + A.list[0]; for x in [1])]
    [draw!(n <- 0..n, n + 1)] [draw!(word <- [1, 2], word * A.val)] [declare!(n, 2); n + 1] [declare!(k, word); k]
    [pick!(few; Some((n, _)) => n, None => 0)] [pick!(A.opt; Some(word) => word, None => String::new())] [pick!(n; 7 => word, _ => A.name)]
    [edges!(a -> b, n -> width)] [table!(n => word, 1 => A.name)] [table!(word => n)] [say!("{n} {word}")] [say!("{n}{}", A.name, n = word)]
    [attempt!(n.checked_sub(9)? + 1)] [attempt!(few?.0 + 1)] [match few { some!((n, _)) => n, _ => 0 }] [match A.opt { some!(word) => word, _ => word }]
    [block!(let word = n + 1; word * 2)] [block! { let mut k = word; k.push('!'); k }] [block!(fn n() -> u8 { 1 } n())] [keyword!(a.if)]
    [block!(let k = "x"; format!("{k}{word}"))] [verbatim!(matches!(n, n if n > 1))] [verbatim!(stringify!(A.val))]
    [macro_rules! own { () => { n + A.val } } own!() + own!()] [macro_rules! own { ($n:expr) => { $n + n } } own!(1)]
    [macro_rules! own { () => { n } } let n = 0; own!() + n] [macro_rules! own { ($($word:tt)*) => { word.len() $(+ $word)* } } (own!(1 2), word)]
    [macro_rules! own { ($a:ident -> $b:ident) => { $a + $b } } let k = 1; own!(n -> k)]
    [macro_rules! own { ($f:ident) => { fn $f() -> u8 { 1 } } } own!(one); one()]
}

/// The message of a panic.
fn failure(code: impl FnOnce() + std::panic::UnwindSafe) -> Option<String> {
    let payload = std::panic::catch_unwind(code).err()?;
    payload.downcast_ref::<&str>().map(|text| text.to_string()).or(payload.downcast_ref().cloned())
}
