<?xml version="1.0" encoding="UTF-8"?>
<!--
  The wire formats of wlr-screencopy up to version 3 and of wlr-output-power-management, as input
  for wayland-scanner. A message's place in its interface is its number on the wire, so the unused
  ones must stay.
-->
<protocol name="wlr">
  <interface name="zwlr_screencopy_manager_v1" version="3">
    <request name="capture_output">
      <arg name="frame" type="new_id" interface="zwlr_screencopy_frame_v1"/>
      <arg name="with_cursor" type="int"/>
      <arg name="output" type="object" interface="wl_output"/>
    </request>
    <!-- Unused. -->
    <request name="capture_output_region">
      <arg name="frame" type="new_id" interface="zwlr_screencopy_frame_v1"/>
      <arg name="with_cursor" type="int"/>
      <arg name="output" type="object" interface="wl_output"/>
      <arg name="x" type="int"/>
      <arg name="y" type="int"/>
      <arg name="width" type="int"/>
      <arg name="height" type="int"/>
    </request>
    <request name="destroy" type="destructor"/>
  </interface>

  <!-- Good for one picture. It ends with "ready" or "failed". -->
  <interface name="zwlr_screencopy_frame_v1" version="3">
    <!-- Fill the buffer now. -->
    <request name="copy">
      <arg name="buffer" type="object" interface="wl_buffer"/>
    </request>
    <request name="destroy" type="destructor"/>

    <!-- A layout of shared memory that the compositor can fill. -->
    <event name="buffer">
      <arg name="format" type="uint"/>
      <arg name="width" type="uint"/>
      <arg name="height" type="uint"/>
      <arg name="stride_bytes" type="uint"/>
    </event>
    <event name="flags">
      <arg name="flags" type="uint"/>
    </event>
    <event name="ready">
      <arg name="seconds_high" type="uint"/>
      <arg name="seconds_low" type="uint"/>
      <arg name="nanoseconds" type="uint"/>
    </event>
    <event name="failed"/>

    <!-- Fill it once the output differs from the last copy. -->
    <request name="copy_with_damage" since="2">
      <arg name="buffer" type="object" interface="wl_buffer"/>
    </request>
    <event name="damage" since="2">
      <arg name="x" type="uint"/>
      <arg name="y" type="uint"/>
      <arg name="width" type="uint"/>
      <arg name="height" type="uint"/>
    </event>
    <!-- Unused. -->
    <event name="linux_dmabuf" since="3">
      <arg name="format" type="uint"/>
      <arg name="width" type="uint"/>
      <arg name="height" type="uint"/>
    </event>
    <!-- No more layouts follow. -->
    <event name="buffer_done" since="3"/>

    <enum name="flags" bitfield="true">
      <entry name="y_invert" value="1"/>
    </enum>
  </interface>

  <interface name="zwlr_output_power_manager_v1" version="1">
    <request name="get_output_power">
      <arg name="control" type="new_id" interface="zwlr_output_power_v1"/>
      <arg name="output" type="object" interface="wl_output"/>
    </request>
    <request name="destroy" type="destructor"/>
  </interface>

  <!-- An output can have only one at a time, among all clients. -->
  <interface name="zwlr_output_power_v1" version="1">
    <request name="set_mode">
      <arg name="is_on" type="uint"/>
    </request>
    <request name="destroy" type="destructor"/>
    <!-- Both unused. -->
    <event name="mode">
      <arg name="is_on" type="uint"/>
    </event>
    <event name="failed"/>
  </interface>
</protocol>
