using DxNode.Appliance.Radio;
using DxNode.Engine;
using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Users;

namespace DxNode.Appliance.Panel.Power;

/// <summary>Acts on a falling battery: warns the users, cuts the airtime, and at last has the node stop.</summary>
internal sealed class BatteryGuard
{
    private readonly SupplySettings settings;
    private readonly BatteryGauge gauge;
    private readonly ClusterNode node;
    private readonly RadioStack radio;
    private readonly Log log;
    private double volts;

    public BatteryGuard(SupplySettings settings, BatteryLimits limits, ClusterNode node, RadioStack radio, Log log)
    {
        (this.settings, gauge, this.node, this.radio, this.log) = (settings, new BatteryGauge(limits), node, radio, log);
        node.Roster.SessionOpened += session =>
        {
            if (Level != BatteryLevel.Good)
            {
                Tell(session, Lane.Bulletin);
            }
        };
    }

    public BatteryLevel Level => gauge.Level;

    public void Take(double? reading)
    {
        var before = Level;
        gauge.Take(reading);
        volts = reading ?? volts;
        if (Level == before)
        {
            return;
        }

        var cap = Level >= BatteryLevel.Saving ? settings.SavingDutyCycle : 1;
        radio.CapDutyCycle(cap);
        node.IsPowerFailing = Level != BatteryLevel.Good;

        Action<string> write = Level > before ? log.Warning : log.Info;
        write($"The battery is at {volts:0.00} V: " + Level switch
        {
            BatteryLevel.Good => "good again",
            BatteryLevel.Low => Level > before ? "low, so the users are warned" : "still low, but the airtime is as before",
            BatteryLevel.Saving => $"very low, so the radios may transmit {cap * 100:0.#}% of the time",
            _ => "flat, so the node stops",
        });

        // As replies, since a closing connection drops its bulletins.
        foreach (var session in node.Roster.Sessions.ToList())
        {
            Tell(session, Lane.Reply);
        }
    }

    private void Tell(UserSession session, Lane lane)
    {
        var call = node.Settings.Call;
        switch (Level)
        {
            case BatteryLevel.Good:
                session.Say($"The battery of {call} has recovered ({volts:0.0} V).", lane);
                break;
            case BatteryLevel.Low:
                session.Say($"The battery of {call} is low ({volts:0.0} V); the node may have to stop.", lane);
                break;
            case BatteryLevel.Saving:
                session.Say($"The battery of {call} is very low ({volts:0.0} V); radio users get fewer spots.", lane);
                break;
            default:
                session.Say($"The battery of {call} is flat ({volts:0.0} V); the node stops now.", lane);
                break;
        }
    }
}
