//! The names that C, C++ and their libraries have taken.

use super::is_among;

const KEYWORDS: &str = "alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await \
    co_return co_yield compl concept const const_cast consteval constexpr constinit continue decltype default delete \
    do double dynamic_cast else enum explicit export extern false float for friend goto if inline int long mutable \
    namespace new noexcept not not_eq nullptr operator or or_eq private protected public register reinterpret_cast \
    requires restrict return short signed sizeof static static_assert static_cast struct switch template this \
    thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned using virtual void \
    volatile while xor xor_eq";

/// Ours, and the macros, types and variables that a compiler or a common header brings.
const OTHERS: &str = "out main std linux unix i386 errno signgam math_errhandling complex imaginary noreturn assert \
    offsetof stdin stdout stderr environ daylight timezone tzname uint ulong ushort u_char u_short u_int u_long \
    fd_set fd_mask va_list va_start va_arg va_end va_copy jmp_buf float_t double_t size_t ssize_t ptrdiff_t wchar_t \
    char8_t char16_t char32_t time_t clock_t div_t ldiv_t lldiv_t off_t pid_t uid_t gid_t id_t key_t mode_t dev_t \
    timer_t locale_t int8_t int16_t int32_t int64_t uint8_t uint16_t uint32_t uint64_t I INFINITY NAN SNAN SNANF \
    SNANL HUGE MAXFLOAT NULL EOF FILE BUFSIZ EDOM ERANGE RAND_MAX EXIT_SUCCESS EXIT_FAILURE BIG_ENDIAN LITTLE_ENDIAN \
    PDP_ENDIAN BYTE_ORDER NFDBITS WNOHANG WUNTRACED WSTOPPED WEXITED WCONTINUED WNOWAIT";

/// Each of these exists also with `f` and `l` at the end.
const MATHEMATICS: &str = "acos acosh acospi asin asinh asinpi atan atan2 atan2pi atanh atanpi cabs cacos cacosh \
    canonicalize carg casin casinh catan catanh cbrt ccos ccosh ceil cexp cimag clog clog10 compoundn conj copysign \
    cos cosh cospi cpow cproj creal csin csinh csqrt ctan ctanh dadd ddiv dfma dmul drem dsqrt dsub erf erfc exp \
    exp10 exp10m1 exp2 exp2m1 expm1 fabs fadd fdim fdiv ffma finite floor fma fmax fmaximum fmaxmag fmin fminimum \
    fminmag fmod fmul fpclassify frexp fromfp fsqrt fsub gamma getpayload hypot ilogb iscanonical iseqsig isfinite \
    isgreater isgreaterequal isinf isless islessequal islessgreater isnan isnormal issignaling issubnormal \
    isunordered iszero j0 j1 jn ldexp lerp lgamma llogb llrint llround log log10 log10p1 log1p log2 log2p1 logb \
    logp1 lrint lround modf nan nearbyint nextafter nextdown nexttoward nextup pow pow10 pown powr remainder remquo \
    rint rootn round roundeven rsqrt scalb scalbln scalbn setpayload signbit significand sin sincos sinh sinpi sqrt \
    tan tanh tanpi tgamma totalorder trunc y0 y1 yn";

const STANDARD: &str = "abort abs aligned_alloc asctime at_quick_exit atexit atof atoi atol atoll bsearch btowc calloc \
    call_once clearerr clock ctime difftime div exit fclose feclearexcept fegetenv fegetround feof feraiseexcept \
    ferror fesetenv fesetround fetestexcept fflush fgetc fgetpos fgets fopen fprintf fputc fputs fread free freopen \
    fscanf fseek fsetpos ftell fwide fwrite getc getchar getenv gets gmtime imaxabs imaxdiv isalnum isalpha isblank \
    iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit labs ldiv llabs lldiv localeconv \
    localtime longjmp malloc mblen mbstowcs mbtowc memchr memcmp memcpy memmove memset mktime perror printf putc \
    putchar puts qsort quick_exit raise rand realloc remove rename rewind scanf setbuf setjmp setlocale setvbuf \
    signal snprintf sprintf srand sscanf strcat strchr strcmp strcoll strcpy strcspn strdup strerror strftime strlen \
    strncat strncmp strncpy strndup strpbrk strrchr strspn strstr strtod strtof strtok strtol strtold strtoll strtoul \
    strtoull strxfrm system time timegm tmpfile tmpnam tolower toupper ungetc vfprintf vfscanf vprintf vscanf \
    vsnprintf vsprintf vsscanf wcslen wcstombs wctob wctomb wprintf wscanf";

const POSIX: &str = "a64l accept access alarm alloca basename bcmp bcopy bind brk bzero chdir chmod chown close connect \
    creat dirname drand48 dup dup2 ecvt erand48 execl execv execve fcntl fcvt fdopen ffs fileno fork fstat fsync gcvt \
    getcwd getline getopt getpid gettext getw glob index initstate ioctl isascii isatty jrand48 kill l64a link listen \
    lrand48 lseek mkdir mkstemp mktemp mmap mrand48 munmap nanosleep nice nrand48 open pause pclose pipe poll popen \
    pread pselect putenv putw pwrite random read realpath recv rindex rmdir sbrk seed48 select send setenv setstate \
    shutdown sleep socket srand48 srandom stat stpcpy strnlen swab sync times toascii truncate umask uname unlink \
    unsetenv usleep valloc wait write";

const PREFIXES: [&str; 5] = ["sm_", "M_", "FP_", "HUGE_", "MATH_"];

pub fn is_reserved(word: &str) -> bool {
    let is_variant = word.strip_suffix(['f', 'l']).is_some_and(|stem| is_among(MATHEMATICS, stem));
    let has_prefix = PREFIXES.iter().any(|prefix| word.starts_with(prefix));
    is_variant
        || has_prefix
        || [KEYWORDS, OTHERS, MATHEMATICS, STANDARD, POSIX].iter().any(|words| is_among(words, word))
}
