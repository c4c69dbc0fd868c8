<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="imsloop" tests="1" failures="0" errors="0">
  <testsuite name="imsloop" tests="1" failures="0" errors="0">
    <testcase name="34.229-1/C.2b" classname="34.229-1" time="0.035"></testcase>
  </testsuite>
</testsuites>
