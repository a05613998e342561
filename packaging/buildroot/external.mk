include $(sort $(wildcard $(BR2_EXTERNAL_PANEL_AUO_LVDS_PATH)/package/*/*.mk))
