#pragma once

#include <nlohmann/json.hpp>

#include "basics.h"

namespace checker {

using Json = nlohmann::json;

/// Calls `read` with the file's contents. Whatever does not have the shape that it expects makes the file Damaged.
template <class Read>
void readJson(const fs::path& file, Read read) {
  const std::string text = readFile(file);
  const auto damaged = [&](const std::exception& error) {
    return Damaged(file.string() + ": it is damaged (" + error.what() + "); run tecs with --certify again");
  };
  try {
    read(Json::parse(text));
  } catch (const Json::exception& error) {
    throw damaged(error);
  } catch (const std::logic_error& error) {
    throw damaged(error);
  }
}

}  // namespace checker
