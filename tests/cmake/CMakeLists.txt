# A project that knows nothing of hdcarp but its git URL.
cmake_minimum_required(VERSION 3.16)
project(user C)

include(FetchContent)
FetchContent_Declare(hdcarp GIT_REPOSITORY ${HDCARP_URL} GIT_TAG main)
FetchContent_MakeAvailable(hdcarp)

add_executable(solve-shared solve.c)
target_link_libraries(solve-shared PRIVATE hdcarp::hdcarp)
add_executable(solve-static solve.c)
target_link_libraries(solve-static PRIVATE hdcarp::static)
