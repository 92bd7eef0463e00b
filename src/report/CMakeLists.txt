find_package(nlohmann_json REQUIRED)
find_package(pugixml REQUIRED)
tecs_module(report COLD USES concrete environment results scenario support
  LIBRARIES llvm nlohmann_json::nlohmann_json pugixml::pugixml)

# The page carries its style and its script inside it.
file(READ html/report.css STYLE)
file(READ html/report.js SCRIPT)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS html/report.css html/report.js)
configure_file(html/assets.h.in report/html/assets.h @ONLY)
target_include_directories(tecs_report PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
