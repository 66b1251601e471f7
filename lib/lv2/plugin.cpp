// The LV2 side of the convolver: ports, messages, the worker and the state.
#include <lv2/atom/forge.h>
#include <lv2/atom/util.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/core/lv2_util.h>
#include <lv2/log/logger.h>
#include <lv2/options/options.h>
#include <lv2/patch/patch.h>
#include <lv2/state/state.h>
#include <lv2/worker/worker.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <list>
#include <mutex>
#include <utility>

#include "lv2/player.h"

namespace ff::lv2 {
namespace {

constexpr const char* kResponseUri = "urn:fast-filters:convolver#response";

// As in convolver.ttl. Each channel's input and output follow.
enum Port { kControl, kNotify, kLatency, kGain, kFirstAudio };

using Features = const LV2_Feature* const*;

template <class Data>
Data* feature(Features features, const char* uri) {
  return static_cast<Data*>(lv2_features_data(features, uri));
}

struct Urids {
  explicit Urids(LV2_URID_Map* map) : map(map) {}
  LV2_URID of(const char* uri) const { return map->map(map->handle, uri); }

  LV2_URID_Map* map;
  LV2_URID response = of(kResponseUri), get = of(LV2_PATCH__Get), set = of(LV2_PATCH__Set);
  LV2_URID property = of(LV2_PATCH__property), value = of(LV2_PATCH__value);
};

int usual_call_size(Features features, const Urids& urids) {
  int size = 256;
  const auto* option = feature<const LV2_Options_Option>(features, LV2_OPTIONS__options);
  for (; option != nullptr && option->key != 0; ++option) {
    if (option->type != urids.of(LV2_ATOM__Int) || option->value == nullptr) continue;
    const int value = std::max(1, *static_cast<const std::int32_t*>(option->value));
    if (option->key == urids.of(LV2_BUF_SIZE__nominalBlockLength)) return value;
    if (option->key == urids.of(LV2_BUF_SIZE__maxBlockLength)) size = std::min(size, value);
  }
  return size;
}

// The host's own function frees the paths that it gives, where it has one.
std::string take_path(char* path, Features features) {
  std::string text = path != nullptr ? path : "";
  if (const auto* host = feature<const LV2_State_Free_Path>(features, LV2_STATE__freePath)) {
    host->free_path(host->handle, path);
  } else {
    std::free(path);
  }
  return text;
}

std::string text_in(const void* bytes, std::size_t size) {
  const auto* letters = static_cast<const char*>(bytes);
  return {letters, strnlen(letters, size)};
}

// What the worker sends back for each request to load a response.
struct Answer {
  Response* loaded;  // null if that failed
  std::uint64_t request;
};

class Plugin {
 public:
  Plugin(int channels, double rate, LV2_URID_Map* map, LV2_Worker_Schedule* worker,
         Features features)
      : urids_(map),
        worker_(worker),
        setup_{channels, rate, usual_call_size(features, urids_)},
        newest_(&responses_.emplace_back("", setup_)),
        player_(setup_, newest_) {
    lv2_atom_forge_init(&forge_, map);
    lv2_log_logger_init(&logger_, map, feature<LV2_Log_Log>(features, LV2_LOG__log));
  }

  void connect(std::uint32_t port, void* data) {
    if (port < ports_.size()) ports_[port] = data;
  }

  void activate() { player_.jump_to(newest_); }

  void run(std::uint32_t count) {
    LV2_ATOM_SEQUENCE_FOREACH(static_cast<const LV2_Atom_Sequence*>(ports_[kControl]), event) {
      if (lv2_atom_forge_is_object_type(&forge_, event->body.type))
        take_message(reinterpret_cast<const LV2_Atom_Object*>(&event->body));
    }
    const std::array<const float*, 2> in = {floats(kFirstAudio), floats(kFirstAudio + 2)};
    const std::array<float*, 2> out = {floats(kFirstAudio + 1), floats(kFirstAudio + 3)};
    const float db = std::isnan(*floats(kGain)) ? 0 : std::clamp(*floats(kGain), -60.0F, 24.0F);
    player_.process(in.data(), out.data(), count, std::pow(10.0F, db / 20));
    if (floats(kLatency) != nullptr) *floats(kLatency) = float(player_.latency());
    // If the queue is full, the next job frees them.
    const LV2_Atom no_path = {};
    if (player_.take_has_retired())
      worker_->schedule_work(worker_->handle, sizeof no_path, &no_path);
    notify();
  }

  // On the worker's thread. The message is an atom.
  LV2_Worker_Status work(LV2_Worker_Respond_Function respond, LV2_Worker_Respond_Handle handle,
                         std::uint32_t size, const void* message) {
    free_retired();
    LV2_Atom atom = {};
    std::memcpy(&atom, message, sizeof atom);
    if (atom.type != forge_.Path) return LV2_WORKER_SUCCESS;
    const std::uint64_t request = ++served_;
    Response* loaded =
        load(text_in(static_cast<const char*>(message) + sizeof atom, size - sizeof atom));
    const Answer answer{loaded, request};
    const LV2_Worker_Status status = respond(handle, sizeof answer, &answer);
    if (status != LV2_WORKER_SUCCESS && loaded != nullptr) loaded->is_retired = true;
    return status;
  }

  // On the audio thread. After a failure too, the host is told what is playing.
  LV2_Worker_Status take_answer(const void* message) {
    Answer answer = {};
    std::memcpy(&answer, message, sizeof answer);
    if (answer.loaded != nullptr && answer.request <= overruled_) {
      answer.loaded->is_retired = true;
    } else if (answer.loaded != nullptr) {
      player_.fade_to(newest_ = answer.loaded);
    }
    must_notify_ = true;
    return LV2_WORKER_SUCCESS;
  }

  // A host may call this while the audio thread runs.
  LV2_State_Status save(LV2_State_Store_Function store, LV2_State_Handle handle,
                        Features features) {
    const std::scoped_lock lock(mutex_);
    std::string path = newest_.load()->path();
    if (path.empty()) return LV2_STATE_SUCCESS;
    if (const auto* host = feature<const LV2_State_Map_Path>(features, LV2_STATE__mapPath))
      path = take_path(host->abstract_path(host->handle, path.c_str()), features);
    return store(handle, urids_.response, path.c_str(), path.size() + 1, forge_.Path,
                 LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE);
  }

  // But never this, so the first sample after it is already right.
  LV2_State_Status restore(LV2_State_Retrieve_Function retrieve, LV2_State_Handle handle,
                           Features features) {
    std::size_t size = 0;
    std::uint32_t type = 0, flags = 0;
    const void* value = retrieve(handle, urids_.response, &size, &type, &flags);
    if (value != nullptr && type != forge_.Path) return LV2_STATE_ERR_BAD_TYPE;
    std::string path = value != nullptr ? text_in(value, size) : "";
    const auto* host = feature<const LV2_State_Map_Path>(features, LV2_STATE__mapPath);
    if (host != nullptr && !path.empty())
      path = take_path(host->absolute_path(host->handle, path.c_str()), features);
    Response* loaded = load(path);
    const bool has_failed = loaded == nullptr;
    if (has_failed) {
      // The drive may only be unplugged, so the session must not lose the path at its next save.
      loaded = load("");
      if (loaded == nullptr) return LV2_STATE_ERR_UNKNOWN;
      loaded->stand_in_for(path);
    }
    player_.jump_to(newest_ = loaded);
    overruled_ = requested_;
    free_retired();
    must_notify_ = true;
    return has_failed ? LV2_STATE_ERR_UNKNOWN : LV2_STATE_SUCCESS;
  }

 private:
  float* floats(int port) const { return static_cast<float*>(ports_[port]); }

  // Null if it fails.
  Response* load(const std::string& path) try {
    std::list<Response> loaded;
    Response* response = &loaded.emplace_back(path, setup_);
    const std::scoped_lock lock(mutex_);
    responses_.splice(responses_.end(), loaded);
    return response;
  } catch (const std::exception& error) {
    lv2_log_error(&logger_, "cannot load %s: %s\n", path.c_str(), error.what());
    return nullptr;
  }

  void free_retired() {
    const std::scoped_lock lock(mutex_);
    responses_.remove_if([](const Response& response) { return response.is_retired.load(); });
  }

  void take_message(const LV2_Atom_Object* message) {
    if (message->body.otype == urids_.get) must_notify_ = true;
    if (message->body.otype != urids_.set) return;
    const LV2_Atom *property = nullptr, *value = nullptr;
    lv2_atom_object_get(message, urids_.property, &property, urids_.value, &value, 0);
    if (property == nullptr || property->type != forge_.URID ||
        reinterpret_cast<const LV2_Atom_URID*>(property)->body != urids_.response) {
      return;
    }
    if (value != nullptr && value->type == forge_.Path &&
        worker_->schedule_work(worker_->handle, lv2_atom_total_size(value), value) ==
            LV2_WORKER_SUCCESS) {
      ++requested_;
    } else {
      must_notify_ = true;
    }
  }

  void notify() {
    auto* port = static_cast<LV2_Atom*>(ports_[kNotify]);
    const std::uint32_t room = port->size;
    lv2_atom_forge_set_buffer(&forge_, reinterpret_cast<std::uint8_t*>(port), room);
    LV2_Atom_Forge_Frame sequence, object;
    if (lv2_atom_forge_sequence_head(&forge_, &sequence, 0) == 0) return;
    constexpr std::size_t kRoundThePath = 96;
    const std::string& path = newest_.load()->path();
    if (path.size() + kRoundThePath <= room && std::exchange(must_notify_, false)) {
      lv2_atom_forge_frame_time(&forge_, 0);
      lv2_atom_forge_object(&forge_, &object, 0, urids_.set);
      lv2_atom_forge_key(&forge_, urids_.property);
      lv2_atom_forge_urid(&forge_, urids_.response);
      lv2_atom_forge_key(&forge_, urids_.value);
      lv2_atom_forge_path(&forge_, path.c_str(), path.size());
      lv2_atom_forge_pop(&forge_, &object);
    }
    lv2_atom_forge_pop(&forge_, &sequence);
  }

  Urids urids_;
  LV2_Worker_Schedule* worker_;
  Setup setup_;
  std::mutex mutex_;               // for the list, which the audio thread never touches
  std::list<Response> responses_;  // playing, on their way to the player, or retired
  std::atomic<Response*> newest_;  // the last that the player got, which is never a retired one
  Player player_;
  LV2_Atom_Forge forge_ = {};
  LV2_Log_Logger logger_ = {};
  std::array<void*, kFirstAudio + 4> ports_ = {};
  bool must_notify_ = false;
  // Requests to load: those made, those that the worker has begun, and those made before a restore.
  std::uint64_t requested_ = 0, served_ = 0, overruled_ = 0;
};

Plugin& self(LV2_Handle handle) { return *static_cast<Plugin*>(handle); }

template <int kChannels>
LV2_Handle instantiate(const LV2_Descriptor* /*descriptor*/, double rate, const char* /*bundle*/,
                       Features features) try {
  auto* map = feature<LV2_URID_Map>(features, LV2_URID__map);
  auto* worker = feature<LV2_Worker_Schedule>(features, LV2_WORKER__schedule);
  return map != nullptr && worker != nullptr ? new Plugin(kChannels, rate, map, worker, features)
                                             : nullptr;
} catch (const std::exception&) {
  return nullptr;
}

// No exception may reach the host.
template <auto kFailure, class Work>
auto guarded(const Work& work) try {
  return work();
} catch (const std::exception&) {
  return kFailure;
}

const void* extension_data(const char* uri) {
  static constexpr LV2_Worker_Interface kWorker = {
      [](LV2_Handle plugin, auto... rest) {
        return guarded<LV2_WORKER_ERR_UNKNOWN>([&] { return self(plugin).work(rest...); });
      },
      [](LV2_Handle plugin, std::uint32_t, const void* answer) {
        return self(plugin).take_answer(answer);
      },
      nullptr};
  static constexpr LV2_State_Interface kState = {
      [](LV2_Handle plugin, auto store, auto handle, std::uint32_t, Features features) {
        return guarded<LV2_STATE_ERR_UNKNOWN>(
            [&] { return self(plugin).save(store, handle, features); });
      },
      [](LV2_Handle plugin, auto retrieve, auto handle, std::uint32_t, Features features) {
        return guarded<LV2_STATE_ERR_UNKNOWN>(
            [&] { return self(plugin).restore(retrieve, handle, features); });
      }};
  if (std::strcmp(uri, LV2_WORKER__interface) == 0) return &kWorker;
  return std::strcmp(uri, LV2_STATE__interface) == 0 ? &kState : nullptr;
}

template <int kChannels>
constexpr LV2_Descriptor descriptor(const char* uri) {
  return {
      uri,
      instantiate<kChannels>,
      [](LV2_Handle plugin, std::uint32_t port, void* data) { self(plugin).connect(port, data); },
      [](LV2_Handle plugin) { self(plugin).activate(); },
      [](LV2_Handle plugin, std::uint32_t count) { self(plugin).run(count); },
      nullptr,
      [](LV2_Handle plugin) { delete &self(plugin); },
      extension_data};
}

constexpr std::array kDescriptors = {descriptor<1>("urn:fast-filters:convolver#mono"),
                                     descriptor<2>("urn:fast-filters:convolver#stereo")};

}  // namespace
}  // namespace ff::lv2

LV2_SYMBOL_EXPORT const LV2_Descriptor* lv2_descriptor(std::uint32_t index) {
  return index < ff::lv2::kDescriptors.size() ? &ff::lv2::kDescriptors[index] : nullptr;
}
