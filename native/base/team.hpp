// A kernel may cut a graph into so many ranges of vertices, and work on each by itself. Its result
// depends on these lanes, but not on the threads that run them.
#pragma once

namespace td {

struct Team {
  int lanes = 1;
  int threads = 1;
};

}  // namespace td
