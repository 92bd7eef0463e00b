#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// Reads what Simulink says only in the comments and the spelling of its C.
namespace tecs::generators::simulink {

bool startsWithAny(std::string_view name, std::initializer_list<std::string_view> starts);
/// The word that `text` starts with, after any blanks.
std::string firstWordOf(std::string_view text);
/// The word that `text` ends with, before any blanks.
std::string lastWordOf(std::string_view text);
/// Where `word` stands on its own.
std::vector<size_t> placesOf(std::string_view word, std::string_view text);
/// What follows the first `label`. Empty if there is none.
std::string_view after(std::string_view label, std::string_view text);
std::optional<double> numberAfter(std::string_view label, std::string_view text);
/// What stands inside the brackets that `text` starts with, after any blanks.
std::optional<std::string_view> insideBrackets(std::string_view text);

}  // namespace tecs::generators::simulink
