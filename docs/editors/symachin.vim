" Vim syntax file for symachin scripts.
if exists("b:current_syntax")
  finish
endif

syntax iskeyword @,48-57,_,39,192-255

syntax match symachinOperator "[-+*/^=<>!&|@]\|::\|\.\."
syntax match symachinNumber "\v<\d+(\.\d+)?([eE][-+]?\d+)?"
syntax keyword symachinKeyword apply assert by define end eval group in include other print printf printn replace to with

" These are keywords only where a statement or a clause can start, and good symbols elsewhere.
syntax match symachinKeyword "\v<(assume|clear|complex|const|declare|export|for|forget|function|if|import|index|infix|latex|matrix|operator|plot|postfix|prefix|return|rewrite|type|unit|use|while)>\ze\s+[^-+*/^=;,)\] ]"
syntax match symachinKeyword "\v<(as|breakpoint|catch|derivatives|digits|do|elif|else|fn|for_index|for_unit|hold|integer|let|like|linearly|per|profile|then|trace|try|when|within)>\ze(\s*$|\s+[^+*/^=,)\] ]|;)"

syntax match symachinFunction "\v<(exp|log|sqrt|pow|sin|cos|tan|asin|acos|atan|atan2|sinh)\ze\("
syntax match symachinFunction "\v<(cosh|tanh|asinh|acosh|atanh|abs|sgn|step|min|max|ifelse|if)\ze\("
syntax match symachinFunction "\v<(erf|erfc|derfdx|derfcdx|gamma|polygamma|B|dBdx|Fermi|dFermidx|InvFermi|dInvFermidx)\ze\("
syntax match symachinFunction "\v<(factorial|binomial|mod|floor|kahan3|kahan4|dot2d|keep|diff|partial|series|grad)\ze\("
syntax match symachinFunction "\v<(jacobian|subst|simplify|numer|denom|gcd|coeff|degree|expand|scale|sign|unscaledval)\ze\("
syntax match symachinFunction "\v<(unsignedval|len|sum|product|vec_sum|vec_min|vec_max|dot|cross|transpose|det|inverse)\ze\("
syntax match symachinFunction "\v<(factor|factors|collect|apart|quotient|remainder|resultant|lcm|rank|nullspace|trace|matrix_power)\ze\("
syntax match symachinFunction "\v<(cot|sec|csc|coth|sech|csch|acot|asec|acsc|acoth|asech|acsch|cbrt|re|im|conj|arg|trig_expand|trig_combine|tidy)\ze\("
syntax match symachinFunction "\v<(solve|closure|kron|identity|diagonal|keys|symbols|is_number|is_integer|is_symbol|is_list|free_of|same)\ze\("
syntax match symachinFunction "\v<(dimension|convert)\ze\("
syntax match symachinFunction "\v<(erfi|Ei|Si|Ci|zeta)\ze\("
syntax match symachinFunction "\v<(integrate|limit|root|dsolve)\ze\("
syntax match symachinFunction "\v<(eigenvalues|eigenvectors|matrix_exp)\ze\("
syntax match symachinFunction "\v<(map|filter|fold|call|sort|reverse|concat|contains|terms|updated|precedes|text|parse|hold|release|head|parts|build|rule)\ze\("
syntax match symachinFunction "\v<(approximate)\ze\("
syntax match symachinFunction "\v<(conversion)\ze\("

syntax match symachinLabel /\v\$(\k+(\.\k+)*|"[^"]*")/
syntax match symachinLabel /\v((^|;|<by|<do|<then|<else|<end)\s*)@<=\[(\k+(\.\k+)*|"[^"]*")\]/
syntax match symachinWildcard "?\k\+"
syntax region symachinString start=+"+ end=+"+
syntax match symachinComment "\(#\|//\).*" contains=@Spell
syntax region symachinComment start="/\*" end="\*/" contains=@Spell

highlight default link symachinComment Comment
highlight default link symachinFunction Function
highlight default link symachinKeyword Statement
highlight default link symachinLabel Type
highlight default link symachinNumber Number
highlight default link symachinOperator Operator
highlight default link symachinString String
highlight default link symachinWildcard Special

let b:current_syntax = "symachin"
