#pragma once

#include "frontend/build_plan.h"
#include "results/json.h"

namespace tecs::certificate {

/// A build plan, moved into the certificate's folder so that it builds the copy of the code and names no other path.
class Units {
 public:
  explicit Units(const frontend::BuildPlan& plan);

  /// Where the copy of one of the user's files lies.
  std::string copyOf(const std::filesystem::path& file) const;
  /// Adds harness.c with this text, the other units and the headers that tecs supplies, and lists how to build them.
  void write(const std::string& harness, std::map<std::string, std::string>& files, results::Json& index) const;

 private:
  std::string movedText(const std::string& text, const std::filesystem::path& to) const;
  std::string movedFlag(const std::string& flag) const;
  /// Gives the folder to put on the include path.
  std::string addHeaders(const std::map<std::string, std::string>& headers, std::filesystem::path folder,
                         std::map<std::string, std::string>& files) const;

  const frontend::BuildPlan& plan_;
  /// The folder that becomes code/.
  std::filesystem::path root_;
};

}  // namespace tecs::certificate
