#include "media/sound/routing.h"

#include <algorithm>
#include <map>

#include "base/error.h"
#include "conv/ffconv.h"
#include "target/read/file_taps.h"

namespace ff {
namespace {

constexpr int kHesuviResponses = 14;

// The responses of each input channel lie together, one for each output.
std::vector<Route> matrix_routes(int responses, int inputs) {
  const int outputs = responses / inputs;
  std::vector<Route> all(responses);
  for (int i = 0; i < responses; ++i) all[i] = {i, i / outputs, i % outputs};
  return all;
}

// Nothing if the sound has a speaker that such a file lacks.
std::vector<Route> hesuvi_routes(const SpeakerLayout& input) {
  struct Ears {
    Speaker speaker;
    int left, right;
  };
  constexpr Ears kResponses[] = {{kFrontLeft, 0, 1},  {kSideLeft, 2, 3},     {kBackLeft, 4, 5},
                                 {kFrontRight, 8, 7}, {kSideRight, 10, 9},   {kBackRight, 12, 11},
                                 {kCentre, 6, 13},    {kLowFrequency, 6, 13}};
  const int channels = int(input.speakers.size());
  const SpeakerLayout layout =
      input.mask() == 0 && !input.is_ambisonic ? usual_layout(channels) : input;
  std::vector<Route> all;
  for (int from = 0; from < channels; ++from) {
    const Ears* ears = std::ranges::find(kResponses, layout.speakers[from], &Ears::speaker);
    if (ears == std::end(kResponses)) return {};
    all.insert(all.end(), {{ears->left, from, 0}, {ears->right, from, 1}});
  }
  return all;
}

std::vector<std::string> split_at(const std::string& text, char mark) {
  std::vector<std::string> parts(1);
  for (const char letter : text) {
    if (letter == mark) {
      parts.emplace_back();
    } else {
      parts.back() += letter;
    }
  }
  return parts;
}

int channel_number(const std::string& text) {
  if (text.empty() || text.size() > 6 || text.find_first_not_of("0123456789") != std::string::npos)
    throw UsageError("--route must be hesuvi, matrix, or a list of IN:OUT such as 0:0,0:1");
  return std::stoi(text);
}

// Such as "0:0,1+2:1,none": the inputs and the output of each response in turn.
std::vector<Route> listed_routes(const std::string& list, int responses, int inputs) {
  std::vector<Route> all;
  int response = 0;
  for (const std::string& entry : split_at(list, ',')) {
    ++response;
    if (entry == "none") continue;
    const std::vector<std::string> ends = split_at(entry, ':');
    const int to = channel_number(ends.size() == 2 ? ends[1] : "");
    for (const std::string& from : split_at(ends[0], '+'))
      all.push_back({response - 1, channel_number(from), to});
  }
  if (response != responses)
    throw Error("--route needs " + std::to_string(responses) + " entries, one for each response");
  if (all.empty()) throw UsageError("--route uses no response");
  for (const Route& route : all) {
    if (route.from >= inputs)
      throw Error("an IN of --route must be from 0 to " + std::to_string(inputs - 1));
    if (route.to >= FFCONV_MAX_CHANNELS)
      throw UsageError("an OUT of --route must be from 0 to " +
                       std::to_string(FFCONV_MAX_CHANNELS - 1));
  }
  return all;
}

}  // namespace

std::vector<Route> routes(int responses, const SpeakerLayout& input,
                          const std::optional<std::string>& name, const std::string& noun) {
  const int inputs = int(input.speakers.size());
  if (name && name != "hesuvi" && name != "matrix") return listed_routes(*name, responses, inputs);
  const bool is_matrix = responses % inputs == 0;
  std::vector<Route> all =
      responses == kHesuviResponses ? hesuvi_routes(input) : std::vector<Route>();
  if (name == "hesuvi" && !all.empty()) return all;
  if (name == "matrix" && is_matrix) return matrix_routes(responses, inputs);
  if (!name && responses == 4 && inputs <= 2) {
    const int right = inputs - 1;
    return {{0, 0, 0}, {1, 0, 1}, {2, right, 0}, {3, right, 1}};
  }
  if (!name && (responses == 1 || inputs == 1 || responses == inputs)) {
    all.resize(std::max(responses, inputs));
    for (int to = 0; to < int(all.size()); ++to) all[to] = {to % responses, to % inputs, to};
    return all;
  }
  throw Error(std::to_string(responses) + " " + noun + " do not suit " + std::to_string(inputs) +
              " channels" + (name ? " in that routing" : "") + ": give " +
              (!all.empty() ? "--route hesuvi"
               : is_matrix  ? "--route matrix"
                            : "--route a list of IN:OUT, one for each"));
}

int output_count(const std::vector<Route>& routes) {
  return std::ranges::max(routes, {}, &Route::to).to + 1;
}

void order_by_channel(std::vector<Record>& designs) {
  std::map<std::string, std::string> tree_of_target;
  std::map<std::string, int> files;
  for (const Record& design : designs) {
    const std::string tree = design.fields.at("tree").text();
    Json file = design.fields.at("target");
    if (tree_of_target.try_emplace(target_key(target_record(file)), tree).first->second != tree) {
      throw Error("there are several designs for one target: pick one, with head or jq");
    }
    file.erase("channel");
    ++files[target_key(target_record(file))];
  }
  if (files.size() > 1 || tree_of_target.size() < designs.size()) return;
  std::ranges::stable_sort(designs, {}, [](const Record& design) {
    return design.fields.at("target").integer("channel", 0);
  });
}

void add_silent_channels(std::vector<Record>& designs) {
  const Json& first = designs.front().fields.at("target");
  if (!first.has("silent")) return;
  const Json::Array& silent = first.array("silent");
  if (std::ssize(silent) > limits::kChannels) throw Error("field \"silent\" has too many channels");
  const Shape shape = target_shape(designs.front());
  const Node row = Fir{Axis::x, (shape.width - 1) / 2, 1, {0}};
  const Node column = Fir{Axis::y, (shape.height - 1) / 2, 1, {0}};
  const Record zeros = design_record(designs.front(), "direct",
                                     shape.dims == 1 ? row : Node(Cascade{{row, column}}));
  std::vector<Record> all;
  auto next = designs.begin();
  for (const Json& is_silent : silent) {
    if (is_silent.boolean()) {
      all.push_back(zeros);
      continue;
    }
    if (next == designs.end()) return;
    const Json& target = next->fields.at("target");
    if (target.integer("channel", 0) != std::ssize(all)) return;
    if (target.string("sha256") != first.string("sha256")) return;
    all.push_back(*next++);
  }
  if (next == designs.end()) designs = std::move(all);
}

}  // namespace ff
