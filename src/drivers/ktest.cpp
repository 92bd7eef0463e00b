#include "drivers/ktest.h"

#include <cstdint>
#include <string>

#include "support/error.h"

namespace tecs::drivers {
namespace {

constexpr uint32_t kNewestVersion = 3;

/// Numbers are 32 bits and big-endian, and a string is its length and its bytes.
class Cursor {
 public:
  explicit Cursor(std::string_view rest) : rest_(rest) {}

  std::string_view bytes(size_t count) {
    if (count > rest_.size()) throw InputError("it is cut short");
    const std::string_view result = rest_.substr(0, count);
    rest_.remove_prefix(count);
    return result;
  }
  uint32_t number() {
    uint32_t value = 0;
    for (const char byte : bytes(4)) value = value << 8 | static_cast<unsigned char>(byte);
    return value;
  }
  std::string_view string() { return bytes(number()); }
  bool atEnd() const { return rest_.empty(); }

 private:
  std::string_view rest_;
};

}  // namespace

std::vector<KtestObject> parseKtest(std::string_view file) {
  if (!file.starts_with("KTEST") && !file.starts_with("BOUT\n")) throw InputError("it is not a KLEE test");
  Cursor cursor(file.substr(5));
  const uint32_t version = cursor.number();
  if (version == 0 || version > kNewestVersion) {
    throw InputError("its format has version " + std::to_string(version) + ", and only 1 to 3 are known");
  }
  for (uint32_t arguments = cursor.number(); arguments > 0; --arguments) cursor.string();
  // The number and the length of symbolic arguments.
  if (version >= 2) cursor.bytes(8);
  std::vector<KtestObject> objects;
  for (uint32_t count = cursor.number(); count > 0; --count) objects.push_back({cursor.string(), cursor.string()});
  if (!cursor.atEnd()) throw InputError("it goes on after its last object");
  return objects;
}

}  // namespace tecs::drivers
