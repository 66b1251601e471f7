#include "base/hash.h"

#include <nettle/base16.h>
#include <nettle/sha2.h>

#include <array>
#include <cstdint>

namespace ff {

std::string sha256(std::string_view bytes) {
  sha256_ctx context{};
  std::array<std::uint8_t, SHA256_DIGEST_SIZE> digest{};
  sha256_init(&context);
  if (!bytes.empty()) {
    sha256_update(&context, bytes.size(), reinterpret_cast<const std::uint8_t*>(bytes.data()));
  }
  sha256_digest(&context, digest.size(), digest.data());
  std::string text(2 * digest.size(), '0');
  base16_encode_update(text.data(), digest.size(), digest.data());
  return text;
}

}  // namespace ff
