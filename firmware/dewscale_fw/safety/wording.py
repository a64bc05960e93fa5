"""What the alarms say. The board loads this only while it words one, to spare its heap."""

from dewscale_fw.safety import CARRY_ON, CUT, FROM_TRAY, HALF_WAY, PART_OFF

DONE = {
    CARRY_ON: "Control goes on.",
    FROM_TRAY: "The other sensors now give the RH.",
    HALF_WAY: "Control steers between them.",
    CUT: "Cooler off.",
    PART_OFF: "It is now off; RH control goes on.",
}
_LEAD, _LOOK = "Check its lead.", "Check the object, and any other alarm."

# name: what was seen, and the remedy
WORDS = {
    "wick-dry": ("The wet bulb's wick seems dry", "Wet it, and check that it reaches water."),
    "aspirator-stop": ("The psychrometer's fan has stopped", _LEAD),
    "lid-open": ("The chamber seems to be open", "Check the lid's seal."),
    "dry-lost": ("The dry-bulb thermometer does not answer", _LEAD),
    "wet-lost": ("The wet-bulb thermometer does not answer", _LEAD),
    "reservoir-lost": ("The tray's thermometer does not answer", _LEAD),
    "sink-lost": ("The heat sink's thermometer does not answer", _LEAD),
    "barometer-lost": ("The barometer does not answer", _LEAD),
    "beam-lost": ("The load cell does not answer", _LEAD),
    "dac-lost": ("The cooler's drive (DAC) does not answer", _LEAD),
    "meter-lost": ("The cooler's current meter does not answer", _LEAD),
    "bus-stuck": ("The sensors' wiring (I2C) is blocked", "Look for a wet or shorted lead."),
    "coolant-stop": ("The heat sink is not being cooled", "Check the cooling water."),
    "sink-hot": ("The heat sink is too hot", "Check the cooling water, or the heat sink's fan."),
    "cooler-open": ("The cooler draws no current", "Check its fuse, supply and thermal switches."),
    "cooler-stuck-on": ("The cooler is stuck on", "Unplug its supply, and repair its drive."),
    "no-cooling": (
        "Current flows but the tray is not cooled",
        "Check its polarity, and that the tray's thermometer is in the water.",
    ),
    "valve-stuck": ("The tray cannot be weighed", "Check that the pump stops and the water drains."),
    "membrane-down": ("The membrane does not lift", "Check the pump and the cooling water."),
    "beam-unsteady": ("Three weighings in a row have failed", "Look for vibration or an overload."),
    "tray-empty": ("The tray is nearly empty", "Add distilled water."),
    "tray-full": ("The tray is nearly full", "Draw off some water."),
    "power-cut": ("The power was cut", "Check the supply."),
    "hang": ("The board froze, and restarted itself", "Report it if it recurs."),
    "reset-loop": ("The board keeps restarting", "Check the supply and the leads."),
    "storage": ("A file on the board cannot be read or written", 'Check "dewscale config".'),
    "wick-fouled": (
        "The psychrometer reads too moist",
        "Replace the wick, or else check each suspected part.",
    ),
    "tray-wrong": (
        "The tray's readings do not fit the air's",
        "Check that its thermometer is in the water, that it does not drip, and that the fan turns.",
    ),
    "dry-wrong": ("The dry bulb disagrees with the other sensors", "Keep it dry and out of the sun."),
    "wet-wrong": ("The wet bulb reads too cold", "Check it against the dry bulb."),
    "sensors-disagree": ("The sensors disagree, and the cause is not known", "Check each suspected part."),
    "bulbs-swapped": ("The wet bulb is warmer than the dry one, so each is read as the other", "Swap them."),
    "barometer-wrong": (
        "The barometer reads wrong, so the usual pressure is used",
        "Replace it, unless the chamber has moved to another altitude.",
    ),
    "object-rh": ("The RH is beyond the object's limits", _LOOK),
    "object-temperature": ("The temperature is beyond the object's limits", _LOOK),
    "object-rh-rate": ("The RH has changed faster than the object's limit", _LOOK),
    "shutter-stuck": ("The shutter has not moved", "Check its solenoid and spring."),
    "hygrometer-lost": ("The hygrometer gives no valid reading", _LEAD),
    "hygrometer-wrong": ("The hygrometer disagrees with the other sensors", "Replace it."),
    "fins-lost": ("The air unit's thermometer does not answer", _LEAD),
    "air-fan-stop": ("The air unit's fan has stopped", "Check the fan and its lead."),
    "air-unit-open": (
        "The air unit has no effect on its fins",
        "Check its fuse, polarity and thermal switches.",
    ),
    "air-unit-stuck-on": ("The air unit is stuck on", "Unplug it, and check its driver and polarity."),
    "heater-open": ("The tray heater gives no heat", "Check its fuse, leads and thermal switch."),
    "heater-stuck-on": ("The tray heater is stuck on", "Unplug the heater and repair its driver."),
    "water-leak": ("The leak sensor is wet", "Turn off the cooling water, mend the leak and dry the sensor."),
    "sink-fan-stop": ("The heat sink's fan has stopped", "Check its lead, or replace it."),
    "sink-blocked": ("The heat sink is poorly cooled", "Clean its fins, and let air reach them."),
}
