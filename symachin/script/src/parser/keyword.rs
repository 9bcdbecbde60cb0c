macro_rules! keywords {
    (statements: $($statement:ident $statement_text:literal)*; clauses: $($clause:ident $clause_text:literal)*) => {
        /// Only those in `RESERVED` are keywords everywhere.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Keyword { $($statement,)* $($clause,)* }

        impl Keyword {
            pub const STATEMENTS: &[Self] = &[$(Self::$statement,)*];
            pub const CLAUSES: &[Self] = &[$(Self::$clause,)*];

            pub fn text(self) -> &'static str {
                match self { $(Self::$statement => $statement_text,)* $(Self::$clause => $clause_text,)* }
            }

            pub fn find(word: &str) -> Option<Self> {
                match word { $($statement_text => Some(Self::$statement),)* $($clause_text => Some(Self::$clause),)* _ => None }
            }
        }
    };
}

keywords! {
    statements:
        Apply "apply" Assert "assert" Assume "assume" Clear "clear" Complex "complex" Const "const" Declare "declare" Define "define" Eval "eval"
        Export "export" For "for" Forget "forget" Function "function" Group "group" If "if" Import "import" Include "include"
        Index "index" Latex "latex" Matrix "matrix" Operator "operator" Print "print" Printf "printf" Printn "printn"
        Replace "replace" Rewrite "rewrite" Unit "unit" Use "use" While "while"
        Breakpoint "breakpoint" Infix "infix" Plot "plot" Postfix "postfix" Prefix "prefix" Return "return" Try "try" Type "type";
    clauses:
        By "by" Derivatives "derivatives" Digits "digits" Do "do" Else "else" End "end" Fn "fn" In "in" Integer "integer" Linearly "linearly"
        Other "other" Per "per" Profile "profile" Then "then" To "to" Trace "trace" When "when" With "with"
        Within "within"
        As "as" Catch "catch" Elif "elif" ForIndex "for_index" ForUnit "for_unit" Hold "hold" Let "let" Like "like"
}
