#include "target/reading.h"

namespace ff {
namespace {

TEST_CASE("a .coe file gives the same integers in every radix and layout") {
  for (const char* text : {
           "; made by hand\nRadix = 10; decimal\nCoefData = -3,\n100,\n-128;\n; the end",
           "RADIX=10; COEFDATA=-3,100,-128;",
           "radix = 10;\ncoefdata =\n-3.0, 100.0, -128.0\n",
           "Component_Name = low;\nNumber_Of_Taps = 3;\nradix=16;\ncoefdata=fd, 64, 80;",
           "Radix = 16;\nCoefficient_Width = 10;\nCoefData = 3FD,\r\n64,\r\n380;",
           "Radix = 16;\nCoefficient_Width = 10;\nCoefData = ffd,064,f80;",
           "radix=16;\ncoefdata=-3,64,-80;",
           "memory_initialization_radix=2;\nmemory_initialization_vector=\n-11 1100100\n-10000000;",
           "radix=2;\ncoefdata=11111101,01100100,10000000;",
       }) {
    check_reads(text, {3, 1, {-3, 100, -128}});
  }
  check_reads("radix=16;\ncoefdata=0010,0100,0010;", {3, 1, {16, 256, 16}});
  check_refused("radix=16;\ncoefdata=3fd,064,3fd;", "Coefficient_Width");
  check_refused("radix=16;\ncoefdata=fffd,64;", "Coefficient_Width");
  check_refused("radix=16;\ncoefficient_width=8;\ncoefdata=12,\n164;", "line 4");
  check_refused("radix=2;\ncoefdata=10,12;", "radix 2");
  check_refused("radix=10;\ncoefdata=1;\n2;\n3;", "line 3");
  check_refused("radix=10;\ncoefdata=1; 2; 3;", "line 2");
  check_refused("radix=10;\ncoefdata=1,\n2,\n", "truncated");
  check_refused("coefdata=10,20;", "Radix");
}

std::string fcf(const std::string& format, const std::string& fields, const std::string& values) {
  return "% Coefficient Format: " + format + "\n\n% Filter Structure : Direct-Form FIR\n" +
         "% Filter Length    : 2  \n" + fields + "\n  \nNumerator:  \n" + values + "\n\n";
}

TEST_CASE("a .fcf file is read in each format and arithmetic") {
  const std::string fixed = "% Arithmetic : fixed\n% Numerator  : s6,5 -> [-1 1)\n";
  const Grid taps{2, 1, {0.5, -2}};
  check_reads(fcf("Decimal", fixed, " 0.5\n-2"), taps);
  check_reads(fcf("Hexadecimal", "", "3fe0000000000000\nc000000000000000"), taps);
  check_reads(fcf("Hexadecimal", "% Arithmetic : single\n", "3f000000\nc0000000"), taps);
  check_reads(fcf("Hexadecimal", fixed, "10\n3e"), {2, 1, {16, -2}});
  check_reads(fcf("Binary", fixed, "010000\n111110"), {2, 1, {16, -2}});
  check_advice(fcf("Decimal", "", "1\n1") + fcf("Decimal", "", "0.5\n-2"), {}, "--index",
               {.index = 1}, taps);
  check_refused(fcf("Decimal", "", "1\n1\nDenominator:\n1\n0.5"), "recursive");
  check_refused(fcf("Decimal", "", "1"), "truncated");
  check_refused(fcf("Hexadecimal", "", "0010\n0020"), "64 bits");
}

TEST_CASE("the headers of REW, rePhase and GNU Radio give a sample rate and a length, not taps") {
  const std::string rew =
      "* Impulse Response data saved by REW\n* Response measured over: 2,9 to 22 050,0 Hz\n"
      "0.5 // Peak value before normalisation\n0 // Peak index\n2 // Response length\n"
      "2.2675736961451248E-5 // Sample interval (seconds)\n90.0 // Data offset (dB)\n";
  const std::string rephase =
      "/* rePhase\n sampling frequency: 44100 Hz\n impulse length: 2 samples */\n";
  const std::string radio = "restype,fir\nfs,44100.0\ngain,2.0\nntaps,2\n";
  for (const std::string& text :
       {rew + "* Data start\n0.5\n-0.25\n", rew + "\n0,5\n-0,25",
        rephase + "float h[2] = {0.5, -2.5e-001};", radio + "taps,0.5,-0.25\r\n"}) {
    check_reads(text, {2, 1, {0.5, -0.25}});
    CHECK(read_taps(text).sample_rate == 44100);
  }
  for (const std::string& text : {rew + "0.5\n", rephase + "0.5\n", radio + "taps,0.5", radio}) {
    check_refused(text, "truncated");
  }
  check_refused(radio + "taps,(0.5+1j),(1-2j)", "complex");
  check_refused("restype,iir\nb,1,2\na,1,0.5", "recursive");
}

TEST_CASE("numbered values are taps if none is missing") {
  for (const char* text : {"b0 = 0.5,\nb1 = -0.25,\nb2 = 1", "b0=0.5,b1=-0.25,b2=1,",
                           "tap,value\nh0,0.5\nh1,-0.25\nh2,1", "b0 = 0,5,\nb1 = -0,25,\nb2 = 1,",
                           "h(1) = .5; % first\nh(2) = -.25;\nh(3) = 1;",
                           "float h[3];\nh[0] = 0.5f;\nh[1] = -0.25f;\nh[2] = 1;"}) {
    check_reads(text, {3, 1, {0.5, -0.25, 1}});
  }
  check_advice("b0 = 1,250\nb1 = 2", {}, "--decimal comma", {.decimal = "comma"},
               {2, 1, {1.25, 2}});
  check_refused("b0 = 1,\nb1 = 2,\nb3 = 1,", "line 3");
  check_refused("biquad1,\nb0=1,\nb1=2,\nb2=1,\na1=0.5,\na2=0.1", "recursive");
}

TEST_CASE("the matrix formats of imaging programs give the same kernel") {
  const Grid kernel{3, 2, {0.125, 0.25, 0, -0.125, 0.25, 0.25}};
  const std::string xml =
      "<?xml version=\"1.0\"?>\n<opencv_storage>\n<k type_id=\"opencv-matrix\"><rows>2</rows>\n"
      "<cols>3</cols><dt>d</dt>\n<data>\n .125 .25 0. -.125\n .25 .25</data></k></opencv_storage>";
  const std::string data = ".125, .25, 0.,\n -.125, .25, .25";
  for (const std::string& text : std::vector<std::string>{
           "%YAML:1.0\n---\nsize: 7\nk: !!opencv-matrix\n  rows: 2\n  cols: 3\n  dt: f\n  data: "
           "[ " +
               data + " ]\nn: 4",
           xml,
           "{\"k\": {\"type_id\": \"opencv-matrix\", \"rows\": 2, \"cols\": 3, \"dt\": "
           "\"f\",\n\"data\": [" +
               data + "]}}",
           "CONV NORM\n# 3x2\n1 2 0\n-1 2 2\n",
           "CONV NONORM\n.125 .25 0\n-.125 .25 .25",
           "3 2 8 0\n1 2 0\n-1 2 2\n",
           "3\t2\n.125\t.25\t0\n-.125\t.25\t.25",
           "3x2: " + data,
           "# edge\n'3x2+1+0:\n.125 .25 nan\n-.125 .25 .25'",
           "# name: k\n# type: matrix\n# rows: 2\n# columns: 3\n .125 .25 0\n -.125 .25 .25\n",
           "# name: k\n# type: float matrix\n# ndims: 2\n 2 3\n.125\n-.125\n.25\n.25\n0\n.25\n",
       }) {
    check_reads(text, kernel);
  }
  check_reads("2: 1,-,3,4", {2, 2, {1, 0, 3, 4}});
  check_reads("3x1: Sobel\n1 0 -1", {3, 1, {1, 0, -1}});
  check_reads("3 1 4\n1 2 1", {3, 1, {.25, .5, .25}});
  check_refused("3x2: 1 2 3 4 5", "truncated");
  check_refused("3x1+0+0: 1 2 3", "origin");
  check_refused("3x1>: 1 2 3", "turned");
  check_refused("k: !!opencv-matrix\n rows: 1\n cols: 1\n dt: \"2f\"\n data: [1, 2]", "channels");
  check_advice("2x1: 1 2; 1x2: 3 4", {}, "--index", {.index = 0}, {2, 1, {1, 2}});
  check_advice("3 1 1 128\n1 0 -1", {}, "--skip 1", {.skip = 1}, {3, 1, {1, 0, -1}});
  check_advice("3 1 2\n1 0 -1", {}, "--skip 1", {.skip = 1}, {3, 1, {1, 0, -1}});
  check_advice("3 1 2\n1 0 -1", {}, "--skip 0", {.skip = 0}, {3, 2, {3, 1, 2, 1, 0, -1}});
}

TEST_CASE("of several variables in text, one is picked by name") {
  const std::string others =
      "# name: fs\n# type: scalar\n8000\n\n# name: title\n# type: string\n"
      "# elements: 1\n# length: 3\n1 2\n\n";
  const auto row = [](const std::string& name, const std::string& values) {
    return "# name: " + name + "\n# type: matrix\n# rows: 1\n# columns: 2\n " + values + "\n\n";
  };
  check_reads(others + row("h", "1 2"), {2, 1, {1, 2}});
  check_advice(row("h", "1 2") + others + row("g", "3 4"), {},
               "\"h\" (1 by 2), \"g\" (1 by 2) with --variable", {.variable = "g"}, {2, 1, {3, 4}});
  check_refused(row("h", "1"), "truncated");
  check_refused("# name: z\n# type: complex matrix\n# rows: 1\n# columns: 2\n (1,2) (3,4)",
                "complex");
  const std::string matrix = ": !!opencv-matrix\n rows: 1\n cols: 2\n dt: i\n data: ";
  check_advice("%YAML:1.0\nlow-1" + matrix + "[1, 1]\nhigh" + matrix + "[1, -1]", {}, "\"low-1\"",
               {.variable = "high"}, {2, 1, {1, -1}});
}

}  // namespace
}  // namespace ff
