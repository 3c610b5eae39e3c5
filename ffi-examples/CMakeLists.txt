# cmake -S . -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.16)
project(hdcarp_examples C CXX)

set(HDCARP_LIBRARY hdcarp::hdcarp CACHE STRING "hdcarp::hdcarp (shared) or hdcarp::static")
find_package(hdcarp 0.1 REQUIRED)
find_package(Threads REQUIRED)

add_executable(minimal minimal.c)
target_link_libraries(minimal PRIVATE ${HDCARP_LIBRARY})

add_executable(dispatcher dispatcher.cpp)
target_compile_features(dispatcher PRIVATE cxx_std_17)
target_link_libraries(dispatcher PRIVATE ${HDCARP_LIBRARY} Threads::Threads)
