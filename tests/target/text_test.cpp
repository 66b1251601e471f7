#include "target/text/text.h"

#include <doctest/doctest.h>

#include "target/file_target.h"
#include "target/reading.h"

namespace ff {
namespace {

using namespace std::string_literals;
using Values = std::vector<double>;

std::string widened(const std::string& ascii, bool big_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
  return bytes;
}

TEST_CASE("every way to write a list gives the same taps") {
  const Grid taps{4, 1, {0.5, -0.25, 0.001, 2}};
  for (
      const std::string& text : {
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
          "taps: 0.5\n-0.25\n0.001\n2"s,
          "h = 0.5, -0.25, 0.001, 2"s,
          "Rate (Hz): 48000\nCutoff = 0.25, gain 0 dB\nTaps: 4\n0.5\n-0.25\n0.001\n2"s,
          "Frequency sampling design 2\nn,h\n0,0.5\n1,-0.25\n2,0.001\n3,2"s,
          "n,h,note\n0,0.5,first\n1,-0.25,\n2,0.001,\"3 dB, (low)\"\n3,2,#last"s,
          "n;kind;h\n0;main lobe;0,5\n1;;-0,25\n2;tail;0,001\n3;tail;2"s,
          "note,coefficient\npeak,0.5\n,-0.25\nsmall,0.001\n,2"s,
          "0.5\tpeak\n-0.25\t\n0.001\tsmall\n2\t"s,
          "{(float)0.5, (float) -0.25, static_cast<float>(1e-3), float(2)}"s,
          "const float h[] = {0x1p-1f, -1.0f / 4, (1.0/1000), 0x2};"s,
          "float h[4] = {0.5, -0.25, 0.001, 2};\nconst int size = sizeof(h) / sizeof(*h);\n#endif"s,
          "const int BL = 4;\nconst real64_T B[4] = {\n 0.5, -0.25,\n 0.001, 2\n};"s,
          "double[] h = new double[] {0.5, -0.25, 0.001, 2};"s,
          "h = [1/2, -1/4, 1/1000, 2]\nfs = 48000"s,
          "h = [500 -250 1 2000] / 1000;"s,
          "h = 0.5 * np.array([1, -0.5, 0.002, 4], dtype=np.float32)"s,
          "{\"filter\": {\"tags\": [\"low\"], \"taps\": [0.5, -0.25, 0.001, 2]}}"s,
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
           "k = 1/4*np.array([[4, 10, 12],\n [-16, 20, 24]])",
           "k = (1 / 4) * [4 10 12\n -16 20 24];",
           "k = np.array([[4, -16], [10, 20], [12, 24]]).T / 4.0",
           "#define W 3\n#define H (2)\nfloat k[H][W] = {1, 2.5f, 3, -4, 5, 6};",
           "float k[][3] = {1, 2.5f, 3, -4, 5, 6};",
           "{\"shape\": [2, 3], \"data\": [1, 2.5, 3, -4, 5, 6]}",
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
  check_reads("0 1 2\n-1 0 1\n-2 -1 0", {3, 3, {0, 1, 2, -1, 0, 1, -2, -1, 0}});
  check_reads("0\n0.25\n0.5\n0.25\n0", {5, 1, {0, 0.25, 0.5, 0.25, 0}});
  check_reads("0\n.5\n.4\n.3\n.2\n.1", {6, 1, {0, .5, .4, .3, .2, .1}});
  check_reads("4\n9\n12\n9\n4", {5, 1, {4, 9, 12, 9, 4}});
}

TEST_CASE("integers in code have the value that their type gives them") {
  check_reads("int16_t h[] = {0xFFF0, 0x7FFF, 0b101, 65535U};", {4, 1, {-16, 32767, 5, -1}});
  check_reads("const q31_t h[2] = {0xFFFFFFF0, 0xFFF0};", {2, 1, {-16, 65520}});
  check_reads("unsigned short h[2] = {0xFFF0, 1};", {2, 1, {65520, 1}});
  check_reads("signed char h[2] = {0xF0, 0x10};", {2, 1, {-16, 16}});
  check_reads("{(short)0xFFF0, (int16_t)(0.25 * 32767), 8 / 2, -0x8000}",
              {4, 1, {-16, 8191, 4, -32768}});
}

TEST_CASE("levels against frequency are refused as such, with or without a header") {
  std::string octaves, steps, normalised;
  for (int i = 0; i < 10; ++i) {
    octaves += std::to_string(20 << i) + " 1.5 -30\n";
    steps += std::to_string(500 * i) + "," + std::to_string(0.1 * i) + "\n";
    normalised += std::to_string(0.1 * i) + ";" + std::to_string(-0.7 * i * i) + "\n";
  }
  for (const std::string& text :
       {octaves, steps, normalised, "Frequency,Magnitude of channel 1\n0,1\n1,0.5\n2,0.1"s,
        "# freq (Hz)  SPL (dB)\n10 70.5\n20 71\n30 69"s, "f;H\nHz;dB\n10;1,5\n20;2,5"s,
        "Level (dB)\n-3.5\n-20\n-60"s, "20 70 9\n25 71 8\n40 72 5\n63 70 1\n80 69 0"s,
        "GraphicEQ: 20 -1.5; 40 2; 80 0.5"s, "[[20, 1], [40, 2], [80, 3], [160, 2], [320, 1]]"s}) {
    check_refused(text, "level against frequency");
  }
  check_refused(octaves, "level against frequency", {.column = 1});
  check_refused("frequency,raw\n20,1.5\n25,2.5", "level against frequency", {.column = 1});
}

TEST_CASE("a table that is not one list or matrix of taps is refused") {
  check_refused("b0,b1,b2,a0,a1,a2\n.1,.2,.1,1,-.5,.2\n1,2,1,1,-.7,.4", "is recursive");
  check_refused("# b0 b1 b2 a1 a2\n.1 .2 .1 -.5 .2", "is recursive");
  check_advice("x,y,w\n0,0,.5\n1,0,.2\n0,1,.3", {}, "--dims 2", {.dims = 2},
               {3, 3, {0, 0, .5, 1, 0, .2, 0, 1, .3}});
  const Grid four{4, 1, {.5, .2, .4, .1}};
  check_advice("# left\n.5\n.2\n\n# right\n.4\n.1", {}, "line 6", {.skip = 0}, four);
  check_advice("% Numerator:\n.5\n.2\n% Denominator:\n.4\n.1", {}, "--skip 0", {.skip = 0}, four);
  check_reads(".5\n.2\n# the peak\n.4\n.1\n# end of the filter", four);

  const std::string square = "1 2 1\n2 4 2\n1 2 1\n";
  const Grid tall{3, 6, {1, 2, 1, 2, 4, 2, 1, 2, 1, 1, 2, 1, 2, 4, 2, 1, 2, 1}};
  check_advice(square + "\n" + square, {}, "line 5", {.skip = 0}, tall);
  check_reads("1 2 1\n\n2 4 2\n1 2 1\n" + square, tall);
}

TEST_CASE("a record keeps the taps that the first release read, and a new one says so") {
  for (const auto& [text, released] : std::vector<std::pair<std::string, Grid>>{
           {"48000\n.25\n.5\n.25", {4, 1, {48000, .25, .5, .25}}},
           {"taps: .25\n.5\n.25", {2, 1, {.5, .25}}},
           {"CONV NORM\n1 2 1\n2 4 2\n1 2 1", {3, 3, {1, 2, 1, 2, 4, 2, 1, 2, 1}}},
           {"k = 0.5 * np.array([1, 2])", {2, 1, {1, 2}}},
       }) {
    CHECK(file_target_taps(Json::Object{}, text).values == released.values);
  }
  const std::string scaled = "k = 0.5 * np.array([1, 2])";
  CHECK(file_target_taps(file_targets(scaled, "k", {})[0].fields, scaled).values == Values{.5, 1});
  CHECK(!file_targets("1 2 1", "k", {})[0].fields.has("reading"));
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
           {"2024-01-05\n.1\n.2", "--skip 1", {.skip = 1}, {2, 1, {.1, .2}}},
           {"# h\n44100\n3\n.1\n.2\n.4", "--skip 3", {.skip = 3}, {3, 1, {.1, .2, .4}}},
           {"48000\n-3\n90\n7", "--skip 1", {.skip = 1}, {3, 1, {-3, 90, 7}}},
           {"8000 .1 .2 .1", "--skip 0", {.skip = 0}, {4, 1, {8000, .1, .2, .1}}},
           {"0.5 // gain\n.1\n.2", "--skip 1", {.skip = 1}, {2, 1, {.1, .2}}},
           {"0\n0.1\n0.2\n0.0\n", "--skip 1", {.skip = 1}, {3, 1, {.1, .2, 0}}},
           {"0\n.1\n.2\n.5\n.2\n.1", "--skip 0", {.skip = 0}, {6, 1, {0, .1, .2, .5, .2, .1}}},
           {"Filter (48 kHz): 0.3\n.1\n.2", "--skip 1", {.skip = 1}, {2, 1, {.1, .2}}},
           {"taps: 1\n.1\n.2", "--skip 1", {.skip = 1}, {2, 1, {.1, .2}}},
           {"filter: 5\n7\n9", "--skip 1", {.skip = 1}, {2, 1, {7, 9}}},
           {"int h[] = {1, 3};\nint divisor = 4;",
            "--variable h",
            {.variable = "h"},
            {2, 1, {1, 3}}},
           {"0,1,2\n.1,.2,.3\n.4,.5,.9", "--skip 1", {.skip = 1}, {3, 2, {.1, .2, .3, .4, .5, .9}}},
           {"0 1 2 3\n4 5 6 9", "--skip 0", {.skip = 0}, {4, 2, {0, 1, 2, 3, 4, 5, 6, 9}}},
           {"left 0.3\n.1\n.2", "--skip 1", {.skip = 1}, {2, 1, {.1, .2}}},
           {"Blur\ndivided by 4\n1 2 1", "--skip 2", {.skip = 2}, {3, 1, {1, 2, 1}}},
           {"times 1/4 each\n1 2 1", "--skip 1", {.skip = 1}, {3, 1, {1, 2, 1}}},
           {"Gain in dB\n1 2 1", "--skip 1", {.skip = 1}, {3, 1, {1, 2, 1}}},
           {"0012\n0105\n0012", "--decimal point", {.decimal = "point"}, {3, 1, {12, 105, 12}}},
           {"0 .1\n50 .3\n100 .2\n150 .4\n200 .1",
            "--column 1",
            {.column = 1},
            {5, 1, {.1, .3, .2, .4, .1}}},
           {"0 1\n50 3\n99 2\n150 4\n200 1",
            "--dims 2",
            {.dims = 2},
            {2, 5, {0, 1, 50, 3, 99, 2, 150, 4, 200, 1}}},
           {"n,h\n0,\n1,\n2,", "--column 0", {.column = 0}, {3, 1, {0, 1, 2}}},
           {"n,a,b,c\n0,x,.5,.1\n1,y,.2,.7\n2,z,.9,.3",
            "--column",
            {.column = 3},
            {3, 1, {.1, .7, .3}}},
           {"h = [1 2 3\n4 5]", "--dims 1", {.dims = 1}, {5, 1, {1, 2, 3, 4, 5}}},
           {"2 taps\n7 8 9\n1 2", "--skip", {.skip = 2}, {2, 1, {1, 2}}},
           {"b = [1 2];\na = [1 .5];",
            "\"b\", \"a\" with --variable",
            {.variable = "a"},
            {2, 1, {1, .5}}},
           {"int a[] = {1}, b[] = {2, 3};", "--variable", {.variable = "a"}, {1, 1, {1}}},
           {"h = [1, 2]\nplot(h)", "--variable h", {.variable = "h"}, {2, 1, {1, 2}}},
           {"{\"b\": [1, 2], \"a\": [1]}", "--variable", {.variable = "b"}, {2, 1, {1, 2}}},
           {"{\"h\": [1, 2], \"scale\": 3}", "--variable h", {.variable = "h"}, {2, 1, {1, 2}}},
       }) {
    check_advice(c.text, {}, c.option, c.settled, c.taps);
  }
  check_advice("1 2", {.variable = "h"}, "leave out --variable", {}, {2, 1, {1, 2}});
  check_advice("[1 2]", {.index = 0}, "leave out --index", {}, {2, 1, {1, 2}});
  check_advice("h = [1 2]", {.variable = "g"}, "has \"h\"", {.variable = "h"}, {2, 1, {1, 2}});
  check_advice(".5,a\n.2,b\n.9,c", {.column = 1}, "leave out --column", {}, {3, 1, {.5, .2, .9}});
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
           {"[1 2 1] / 4 + 1", "follows the list"},
           {"k = np.array([1, 2, 1])\nk /= k.sum()", "line 2"},
           {"h = [1 2];\nh = [3 4];", "line 2"},
           {"k = np.ones((3, 3)) / 9", "may change the list"},
           {"k = gain * np.array([1, 2])", "may change the list"},
           {"k = 1 / np.array([1, 2])", "may change the list"},
           {"h = [0.5, 0.25] * 2", "repeats it"},
           {"[1 - 2]", "not a number"},
           {"float h[] = {1/4, 1/2};", "remainder"},
           {"int h[] = {010, 020};", "octal"},
           {"int h[] = {0xFFF0, 0x0010};", "negative or not"},
           {"[0xFFF0, 0x0010]", "negative or not"},
           {"short h[] = {1, Q15(0.5)};", "not a number"},
           {"int h[] = {\n#if A\n1,\n#else\n2,\n#endif\n3};", "line 2"},
           {"#define N 4\nfloat h[N] = {1, 2, 3};", "declared"},
           {"ffdb\n1024\n2048", "hexadecimal"},
           {"n,h\n0,none\n1,none\n2,none", "only the index"},
           {"\x1F\x8B\x08\0"s, "gzip"},
           {"[1, 2j]", "not a number"},
           {"[[[1,2]],[[3,4]]]", "dimensions"},
           {"1e999 1", "not a number"},
           {"\0\0\x80\x3F\1\2"s, "--raw"},
       }) {
    check_refused(text, cause);
  }
}

}  // namespace
}  // namespace ff
