#include "sources/tables.h"

#include <gmock/gmock.h>

#include "support/text.h"

namespace tecs::sources {
namespace {

std::string table(const std::string& declarator, const std::string& first = "0") {
  std::string text = "\nconst Row " + declarator + " = { " + first;
  for (int i = 0; i < 1000; ++i) text += ",\n  -12";
  return text + " };\n";
}

TEST(Tables, OnlyLargeOnesOfPlainValuesThatNothingUsesAreEmptied) {
  const std::string kept = table("used") + table("open[]") + table("pointers", "&used") + "const Row small = { 1 };\n";
  const std::string text = table("idle") + kept;
  const frontend::Abridged abridged = withoutUnusedTables(text, [](const std::string& name) { return name == "used"; });
  EXPECT_THAT(abridged.constants, ::testing::ElementsAre("idle"));
  EXPECT_THAT(abridged.text, ::testing::EndsWith(" };\n" + kept));
  EXPECT_EQ(countOf(abridged.text, "-12"), 3000U);
  EXPECT_EQ(abridged.text.size(), text.size());
  EXPECT_EQ(countOf(abridged.text, "\n"), countOf(text, "\n"));
}

}  // namespace
}  // namespace tecs::sources
