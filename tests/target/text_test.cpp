#include "target/text/text.h"

#include <doctest/doctest.h>

#include "support/fault.h"

namespace ff {
namespace {

using namespace std::string_literals;
using Values = std::vector<double>;

void check_reads(const std::string& text, const Grid& expected, const ReadOptions& options = {}) {
  CAPTURE(text);
  FileTaps file;
  const std::string fault = fault_of([&] { file = read_taps(text, options); });
  CHECK(fault == "");
  if (!fault.empty()) return;
  CHECK(file.channels[0].width == expected.width);
  CHECK(file.channels[0].height == expected.height);
  CHECK(file.channels[0].values == expected.values);
}

std::string widened(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST_CASE("every way to write a list gives the same taps") {
  const Grid taps{4, 1, {0.5, -0.25, 0.001, 2}};
  for (const std::string& text : {
           "0.5\n-0.25\n0.001\n2\n"s,
           "0.5,-0.25,0.001,2"s,
           "0.5; -0.25; 0.001; 2;"s,
           "0.5\t-0.25\t0.001\t2"s,
           "  +.5   -.25 1E-3 2.  "s,
           "5D-1\n\u22120.25\n1d\u221203\n2"s,
           "0,5\n-0,25\n0,001\n2\n"s,
           "0,5;-0,25;0,001;2"s,
           "0,5 -0,25 1,0e-3 2"s,
           "0,5, -0,25, 0,001, 2"s,
           "\"0,5\",\"-0,25\",\"0,001\",\"2\""s,
           "\"0.5\"\n\"-0.25\"\n\"0.001\"\n\"2\""s,
           "0.5,\n-0.25,\n0.001,\n2,\n"s,
           "0.5f, -0.25f,\n0.001f, 2.f\n"s,
           "\uFEFF0.5\r\n-0.25\r\n\r\n0.001\r\n2\r\n\x1A"s,
           "0.5\r-0.25\r0.001\r2\r"s,
           "\xFF\xFE" + widened("0.5\r\n-0.25\r\n0.001\r\n2", false),
           "\xFE\xFF" + widened("0.5 -0.25 0.001 2", true),
           widened("0.5 -0.25 0.001 2", false),
           "Caf\xE9 filter (4 taps)\n\nAmplitude [V]\n0.5\n-0.25\n0.001\n2"s,
           "4 taps at 48 kHz\n0.5\n-0.25\n0.001\n2"s,
           "FORMANT\n0.5\n-0.25\n0.001\n2"s,
           "# 1 2\n0.5 % 3\n// 4\n-0.25 /* 5\n6 */\n0.001\n2 # end"s,
           "0 0.5\n1 -0.25\n2 0.001\n3 2"s,
           "0,0.5\n1,-0.25\n2,0.001\n3,2\n,\n"s,
           "n;h\n1;0,5\n2;-0,25\n3;0,001\n4;2"s,
           "time (s),value\n0,0.5\n2.27e-5,-0.25\n4.54e-5,0.001\n6.8e-5,2"s,
           "0\t0.5\n2.27e-5\t-0.25\n4.54e-5\t0.001\n6.8e-5\t2"s,
           "level,time\n0.5,0\n-0.25,0.001\n0.001,0.002\n2,0.003"s,
           "0 0 0.5\n1 0.1 -0.25\n2 0.2 0.001\n3 0.3 2"s,
           ",0\n0,0.5\n1,-0.25\n2,0.001\n3,2"s,
           "0    0.500\n1   -0.250\n2    0.001\n3    2.000\ndtype: float64"s,
           "{0.5f, -0.25f, 1e-3F, 2.0f};"s,
           "#define N 4\nstatic const float h[N] = {\n  0.5f, -0.25f,  // a\n  0.001f, 2.f,\n};"s,
           "const double h[4] =\n{ 0.5, -0.25, 0.001, 2 };"s,
           "std::array<float, 4> h{{0.5, -0.25, 0.001, 2}};"s,
           "[0.5,-0.25,0.001,2]"s,
           "[\n  0.5,\n  -0.25,\n  0.001,\n  2\n]"s,
           "{\"name\": \"a # b\", \"taps\": [0.5, -0.25, 0.001, 2], \"rate\": 48000}"s,
           "h = [0.5 -0.25 ...\n 0.001 2];"s,
           "h = [0.5; -0.25; 0.001; 2]';"s,
           "h =\n\n  Columns 1 through 3\n\n  0.5000  -0.2500  0.0010\n\n  Column 4\n\n  2.0000\n"s,
           "ans =\n\n  1.0e+03 *\n\n  0.0005  -0.00025  0.000001  0.002\n"s,
           "[ 5.0e-01 -2.5e-01  1.0e-03  2.0e+00]"s,
           "array([ 0.5  , -0.25 ,\n        0.001,  2.   ], dtype=float32)"s,
           "h = np.array([0.5, -0.25, 0.001, 2])"s,
           "[np.float64(0.5), np.float64(-0.25), np.float64(0.001), np.float64(2.0)]"s,
           "(0.5, -0.25, 0.001, 2)"s,
           "```c\n{0.5, -0.25, 0.001, 2}\n```\n"s,
       }) {
    check_reads(text, taps);
  }
}

TEST_CASE("every way to write a matrix gives the same kernel") {
  const Grid kernel{3, 2, {1, 2.5, 3, -4, 5, 6}};
  for (const char* text : {
           "1 2.5 3\n-4 5 6",
           "a,b,c\n1,2.5,3,\n-4,5,6,\n",
           "1;2,5;3\n-4;5;6",
           ",0,1,2\n0,1,2.5,3\n1,-4,5,6",
           "[[1, 2.5, 3], [-4, 5, 6]]",
           "[[ 1.   2.5\n   3. ]\n [-4.   5.\n   6. ]]",
           "[1, 2.5, 3]\n[-4, 5, 6]",
           "float k[2][3] = {{1, 2.5f, 3}, {-4, 5, 6}};",
           "float k[2][3] = {1, 2.5f, 3, -4, 5, 6};",
           "k = [1 2.5 3; -4 5 6];",
           "k = [1 2.5 3\n     -4 5 6];",
           "k = [1 -4; 2.5 5; 3 6]'",
           "k =\n Columns 1 and 2:\n 1 2.5\n -4 5\n Column 3:\n 3\n 6",
       }) {
    check_reads(text, kernel);
  }
}

TEST_CASE("a kernel is not taken for an index and values, nor a wrapped list for a kernel") {
  check_reads("-1 -2 -1\n0 0 0\n1 2 1", {3, 3, {-1, -2, -1, 0, 0, 0, 1, 2, 1}});
  check_reads("1,2,3\n2,4,6\n3,6,9", {3, 3, {1, 2, 3, 2, 4, 6, 3, 6, 9}});
  check_reads("1 0\n0 -1", {2, 2, {1, 0, 0, -1}});
  const std::string line = "0.12345678 0.12345678 0.12345678 0.12345678 0.12345678 0.12345678";
  check_reads("[" + line + "\n " + line + "]", {12, 1, Values(12, 0.12345678)});
  check_reads(".5 0\n.2 .1\n.7 .2\n.1 .3\n.4 .4", {5, 1, {.5, .2, .7, .1, .4}});
  check_reads("1", {1, 1, {1}});
  check_reads("1,-1", {2, 1, {1, -1}});
  check_reads("1e-400 1", {2, 1, {0, 1}});
}

TEST_CASE("ambiguous text names the option that settles it") {
  struct Case {
    const char *text, *option;
    ReadOptions settled;
    Grid taps;
  };
  for (const Case& c : std::vector<Case>{
           {"1,5", "--decimal", {.decimal = "comma"}, {1, 1, {1.5}}},
           {"1,5", "--decimal", {.decimal = "point"}, {2, 1, {1, 5}}},
           {"0,7\n1,9\n2,7\n3,1\n4,2", "--decimal", {.decimal = "point"}, {5, 1, {7, 9, 7, 1, 2}}},
           {"1,250\n12\n-2,500", "--decimal", {.decimal = "comma"}, {3, 1, {1.25, 12, -2.5}}},
           {"[0,25; 0,5]", "--decimal", {.decimal = "comma"}, {2, 1, {0.25, 0.5}}},
           {".5 .1\n.2 .3\n.4 .7", "--column", {.column = 1}, {3, 1, {.1, .3, .7}}},
           {"1 2\n2 4\n3 6", "--dims 2", {.dims = 2}, {2, 3, {1, 2, 2, 4, 3, 6}}},
           {"t,l,r\n0,.5,.1\n1,.2,.7\n2,.9,.3", "--column", {.column = 2}, {3, 1, {.1, .7, .3}}},
           {"[1 2\n 3 4]", "--dims", {.dims = 1}, {4, 1, {1, 2, 3, 4}}},
           {"[1 2\n 3 4]", "--dims", {.dims = 2}, {2, 2, {1, 2, 3, 4}}},
           {"1 2 3\n4 5", "--dims 1", {.dims = 1}, {5, 1, {1, 2, 3, 4, 5}}},
           {"3\n.1\n.2\n.1", "--skip", {.skip = 1}, {3, 1, {.1, .2, .1}}},
           {"3\n.1\n.2\n.1", "--skip", {.skip = 0}, {4, 1, {3, .1, .2, .1}}},
           {"2024-01-05\n.1\n.2", "--skip", {.skip = 1}, {2, 1, {.1, .2}}},
       }) {
    CAPTURE(std::string(c.text));
    CHECK(fault_of([&] { read_taps(c.text); }) == doctest::Contains(c.option));
    check_reads(c.text, c.taps, c.settled);
  }
}

TEST_CASE("broken text is refused with its cause") {
  for (const auto& [text, cause] : std::vector<std::pair<std::string, const char*>>{
           {"", "empty"},
           {"title\n", "no taps"},
           {"[1. 2. 3. ... 7. 8. 9.]", "shortened"},
           {"h = [1. 2. 3. ...\n 7. 8. 9.]", "shortened"},
           {"array([1., 2., 3., ...,\n 7., 8., 9.])", "shortened"},
           {"[[1 2]\n ...\n [3 4]]", "shortened"},
           {"1\n2\n\u2026\n9", "line 3: the printout is shortened"},
           {"1\n2x\n3", "line 2: \"2x\" is not a number"},
           {"0.1x\n2\n3", "line 1: \"0.1x\""},
           {"O.1\n2\n3", "line 1: \"O.1\""},
           {"taps 1 2\n3 4", "line 1"},
           {"1\n#N/A\n3", "line 2"},
           {"1\n50%\n3", "line 2"},
           {"1,,3", "missing"},
           {"time,value\n0,\n0.1,\n0.2,", "only the index"},
           {"[1,,3]", "missing"},
           {"0,05,0,25", "commas"},
           {"1\u00A0234\n2\u00A0345", "not a number"},
           {"1 2 3\n4 5\n6 7 8", "line 2"},
           {"{1, 2, 3", "truncated"},
           {"float h[4] = {1, 2, 3};", "declared"},
           {"[1 2 1] / 4", "follows the list"},
           {"b = [1 2];\na = [1 0.5];", "line 2"},
           {"{\"b\": [1], \"a\": [1]}", "several lists"},
           {"[1, 2j]", "not a number"},
           {"[[[1,2]],[[3,4]]]", "dimensions"},
           {"1e999 1", "not a number"},
           {"\0\0\x80\x3F\1\2"s, "--raw"},
       }) {
    const std::string& bytes = text;
    CAPTURE(bytes);
    CHECK(fault_of([&] { read_taps(bytes); }) == doctest::Contains(cause));
  }
}

}  // namespace
}  // namespace ff
