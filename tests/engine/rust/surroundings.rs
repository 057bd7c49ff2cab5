//! What the cases see: types, macros of many shapes, and the two places where each case is put.

use std::fmt::Debug;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pair {
    pub word: String,
    pub width: usize,
}

/// A case's value.
pub fn shown(value: impl Debug) -> Vec<String> {
    vec![format!("{value:?}")]
}

pub fn take<T>(value: T) -> T {
    value
}

macro_rules! verbatim { ($($tokens:tt)*) => { $($tokens)* }; }
macro_rules! with {
    ($name:ident = $value:expr => $body:expr) => {{
        let $name = $value;
        $body
    }};
}
macro_rules! name_of {
    ($name:ident) => {
        stringify!($name)
    };
}
macro_rules! named { ($($name:ident),*) => { [$(format!("{}={:?}", stringify!($name), $name)),*] }; }
macro_rules! each {
    ($body:expr; for $pattern:pat in $all:expr) => {
        $all.into_iter().map(|$pattern| $body).collect::<Vec<_>>()
    };
}
macro_rules! draw { ($name:ident <- $all:expr, $body:expr) => { each!($body; for $name in $all) }; }
macro_rules! declare {
    ($name:ident, $value:expr) => {
        let $name = $value;
    };
}
macro_rules! pick { ($value:expr; $($pattern:pat => $arm:expr),*) => { match $value { $($pattern => $arm),* } }; }
macro_rules! edges { ($($from:ident -> $to:ident),*) => { vec![$((stringify!($from), stringify!($to))),*] }; }
macro_rules! table { ($($key:expr => $value:expr),*) => { std::collections::BTreeMap::from([$(($key, $value)),*]) }; }
macro_rules! say { ($($tokens:tt)*) => { format!($($tokens)*) }; }
macro_rules! attempt {
    ($body:expr) => {
        (|| Some($body))()
    };
}
macro_rules! some {
    ($inner:pat) => {
        Some($inner)
    };
}
macro_rules! block { ($($tokens:tt)*) => {{ $($tokens)* }}; }
macro_rules! keyword {
    ($owner:ident . if) => {
        stringify!($owner)
    };
}

/// Puts each case into a rule and into a closure. There the same names have the same values.
macro_rules! cases {
    (@closure { $($locals:tt)* } $A:ident $id:ident $($case:tt)*) => {
        || {
            let ($A, $id) = (values(), Token { lexeme: "ab" });
            $($locals)*
            shown({ $($case)* })
        }
    };
    ({ $($locals:tt)* } $($rest:tt)*) => { cases! { @both { $($locals)* } { $($locals)* } $($rest)* } };
    (@both $all:tt { $($locals:tt)* } $A:ident $id:ident $([$($case:tt)*])*) => {
        sdd_runtime::sdd! {
            pub grammar in_rules;

            token $id = "[a-z]+";
            #[fold(Vec::new(), |a, b| [a, b].concat())] syn all: Vec<String> for P;
            syn val: u32 for $A;
            syn name: String for $A;
            syn list: Vec<i32> for $A;
            syn opt: Option<String> for $A;
            syn res: Result<u32, String> for $A;
            syn op: fn(u32) -> u32 for $A;
            syn pair: Pair for $A;

            P -> $A $id { $($locals)* $(P.all += shown({ $($case)* });)* }
            $A -> {
                $A.val = values().val;
                $A.name = values().name;
                $A.list = values().list;
                $A.opt = values().opt;
                $A.res = values().res;
                $A.op = values().op;
                $A.pair = values().pair;
            }
        }

        /// Each case's text and value.
        pub fn in_closures() -> Vec<(&'static str, String)> {
            struct Token { lexeme: &'static str }
            let closures: &[(_, fn() -> Vec<String>)] = &[$((stringify!($($case)*), cases!(@closure $all $A $id $($case)*))),*];
            closures.iter().map(|(code, closure)| (*code, closure().concat())).collect()
        }
    };
}

pub struct Values {
    pub val: u32,
    pub name: String,
    pub list: Vec<i32>,
    pub opt: Option<String>,
    pub res: Result<u32, String>,
    pub op: fn(u32) -> u32,
    pub pair: Pair,
}

pub fn values() -> Values {
    let pair = Pair { word: "left".into(), width: 2 };
    Values {
        val: 5,
        name: "name".into(),
        list: vec![4, -1, 9],
        opt: Some("opt".into()),
        res: Ok(8),
        op: |x| x * 3,
        pair,
    }
}
