#include "bindings/common.hpp"

// The indirection expands MODULE_NAME, which differs between the builds.
#define DEFINE_MODULE(name, variable) NB_MODULE(name, variable)

DEFINE_MODULE(MODULE_NAME, module) {
  nb::set_leak_warnings(false);  // the library prints nothing, also at exit
  td::bind_base(module);
  td::bind_check(module);
  td::bind_exact(module);
  td::bind_fgp(module);
  td::bind_io(module);
  td::bind_lower(module);
  td::bind_upper(module);
}
