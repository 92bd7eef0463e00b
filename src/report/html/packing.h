#pragma once

#include <string>
#include <string_view>

namespace tecs::report {

/// What stands around the body of a fold. Users' text is escaped, so it cannot hold them.
constexpr std::string_view kFoldStart = "<!--[-->";
constexpr std::string_view kFoldEnd = "<!--]-->";

/// In a page too large for a browser to open at once, compresses the body of each fold into a template, which the
/// page's script unpacks when it is needed. A smaller page stays plain HTML.
std::string packed(std::string html);

}  // namespace tecs::report
