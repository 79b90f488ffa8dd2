<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="ancscope" tests="241" failures="0" errors="0" skipped="0" time="0">
  <testsuite name="ST 2110-40 239.1.40.1:50040 from 192.0.2.10:50040" tests="85" failures="0" errors="0" skipped="0" time="0">
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="afd.bars" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="afd.code" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="afd.length" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.audio-or-edh" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.block-number" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.channel" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.checksum" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.extended-sequence" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.field" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.format-change" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.keep-alive" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.length" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.location" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.marker" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.order" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.parity" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.protected-value" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.reserved" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.unregistered" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="anc.word-align" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cdp.cc-count" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cdp.checksum" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cdp.counter" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cdp.header" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cdp.length" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cdp.rate" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cdp.section" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cea608.columns" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cea608.field" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cea608.parity" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cea608.rate" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cea608.unseen" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cea708.block" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cea708.sequence" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="cea708.unseen" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="dup.leg-down" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="dup.loss" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="dup.mismatch" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="match.did-sdid" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="match.dup-group" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="match.frame-rate" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="match.grandmaster" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="match.payload-format" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="match.payload-type" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="match.reference-clock" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="match.rtcp" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="match.source" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="match.stream-number" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="match.tsdelay" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="match.vpid-code" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="net.fragmented" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="net.ip-header" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="net.multicast-block" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="net.multicast-mac" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="net.multiplexed" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="net.udp-checksum" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="net.udp-size" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.clock-offset" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.clock-rate" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.duplicate" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.header" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.loss" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.payload-type" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.reorder" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.restart" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.sequence" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.ssrc-change" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.stopped" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.timestamp-grid" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.timestamp-step" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="rtp.timestamp-stuck" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="scte104.descriptor" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="scte104.length" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="scte104.order" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="scte104.timing" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="scte104.unfinished" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="scte104.value" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="timecode.frozen" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="timecode.jump" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="timecode.length" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="timecode.mismatch" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="timecode.value" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="timing.early" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="timing.late" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_1_40_1:50040 from 192_0_2_10:50040" name="timing.spread" time="0"/>
  </testsuite>
  <testsuite name="ST 2110-41 239.1.41.1:50041 from 192.0.2.10:50041" tests="34" failures="0" errors="0" skipped="0" time="0">
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="fmx.experimental-type" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="fmx.keep-alive" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="fmx.length" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="fmx.marker" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="fmx.ncm" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="fmx.reserved-type" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="fmx.segment" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="match.dit" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="match.dup-group" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="match.grandmaster" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="match.payload-format" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="match.payload-type" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="match.reference-clock" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="match.rtcp" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="match.source" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="net.fragmented" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="net.ip-header" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="net.multicast-block" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="net.multicast-mac" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="net.multiplexed" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="net.udp-checksum" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="net.udp-size" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="payload.too-large" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="rtp.duplicate" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="rtp.header" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="rtp.loss" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="rtp.payload-type" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="rtp.reorder" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="rtp.restart" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="rtp.sequence" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="rtp.ssrc-change" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="rtp.stopped" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="sadm.gzip" time="0"/>
    <testcase classname="ancscope.ST 2110-41 239_1_41_1:50041 from 192_0_2_10:50041" name="sadm.length" time="0"/>
  </testsuite>
  <testsuite name="ST 2110-40 239.2.40.1:50040 from 198.51.100.10:50040" tests="83" failures="0" errors="0" skipped="0" time="0">
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="afd.bars" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="afd.code" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="afd.length" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.audio-or-edh" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.block-number" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.channel" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.checksum" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.extended-sequence" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.field" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.format-change" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.keep-alive" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.length" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.location" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.marker" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.order" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.parity" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.protected-value" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.reserved" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.unregistered" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="anc.word-align" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cdp.cc-count" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cdp.checksum" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cdp.counter" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cdp.header" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cdp.length" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cdp.rate" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cdp.section" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cea608.columns" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cea608.field" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cea608.parity" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cea608.rate" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cea608.unseen" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cea708.block" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cea708.sequence" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="cea708.unseen" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="dup.leg-down" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="match.did-sdid" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="match.dup-group" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="match.frame-rate" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="match.grandmaster" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="match.payload-format" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="match.payload-type" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="match.reference-clock" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="match.rtcp" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="match.source" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="match.stream-number" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="match.tsdelay" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="match.vpid-code" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="net.fragmented" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="net.ip-header" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="net.multicast-block" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="net.multicast-mac" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="net.multiplexed" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="net.udp-checksum" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="net.udp-size" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.clock-offset" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.clock-rate" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.duplicate" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.header" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.loss" time="0"><system-out>warning (RFC 3550 5.1), 1 lost packet, at frame 528: 1 packet never arrived, of 1260 sent.
  frame 528: 1 missing before sequence number 1202.
Look for drops in the network, on the mirror port and in the capturing host.
Wireshark filter: ancscope.rule == &quot;rtp.loss&quot; &amp;&amp; ip.dst == 239.2.40.1 &amp;&amp; udp.dstport == 50040
</system-out></testcase>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.payload-type" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.reorder" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.restart" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.sequence" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.ssrc-change" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.stopped" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.timestamp-grid" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.timestamp-step" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="rtp.timestamp-stuck" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="scte104.descriptor" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="scte104.length" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="scte104.order" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="scte104.timing" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="scte104.unfinished" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="scte104.value" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="timecode.frozen" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="timecode.jump" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="timecode.length" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="timecode.mismatch" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="timecode.value" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="timing.early" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="timing.late" time="0"/>
    <testcase classname="ancscope.ST 2110-40 239_2_40_1:50040 from 198_51_100_10:50040" name="timing.spread" time="0"/>
  </testsuite>
  <testsuite name="Capture and SDP" tests="39" failures="0" errors="0" skipped="0" time="0">
    <properties>
      <property name="ancscope.version" value="0.1.0"/>
      <property name="ancscope.verdict" value="pass"/>
      <property name="ancscope.command" value="ancscope check testdata/demo/demo.pcap --sdp testdata/demo/sdp"/>
    </properties>
    <testcase classname="ancscope.Capture and SDP" name="capture.checksum-offload" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="capture.drops" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="capture.empty" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="capture.limit" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="capture.link-errors" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="capture.offload" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="capture.snaplen" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="capture.time" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="capture.truncated" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="match.stream-missing" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="ptp.clock-class" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="ptp.follow-up" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="ptp.grandmaster-change" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="ptp.interval" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="ptp.timescale" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="ptp.two-leaders" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.clock-rate" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.conflict" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.did-sdid" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.dit" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.dit-missing" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.dup" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.exactframerate" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.fid" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.media-type" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.mediaclk" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.payload-type" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.source-filter" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.ssn" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.style" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.syntax" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.tm" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.transport" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.troff" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.ts-refclk" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.tsmode" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.unreachable" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.unread" time="0"/>
    <testcase classname="ancscope.Capture and SDP" name="sdp.vpid-code" time="0"/>
  </testsuite>
</testsuites>
