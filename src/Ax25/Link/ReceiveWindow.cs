using DxNode.Ax25.Frames;

namespace DxNode.Ax25.Link;

/// <summary>Puts I frames in order, and knows what the peer is owed for them: RR, RNR, REJ or SREJ.</summary>
internal sealed class ReceiveWindow
{
    private readonly Dictionary<int, Frame> early = [];
    private readonly HashSet<int> askedFor = [];
    private bool gap;
    private bool rejected;
    private int takenWhileBusy;

    /// <summary>V(R).</summary>
    public int Next { get; private set; }

    /// <summary>Whether the peer has been told RNR and not yet released.</summary>
    public bool SaidBusy { get; private set; }

    /// <summary>Whether the peer needs an S frame, so that the N(R) of an I frame will not do.</summary>
    public bool NeedsReport(int modulo) => (gap && !rejected) || Missing(modulo).Any(number => !askedFor.Contains(number));

    /// <summary>Takes an I frame and returns those that are now in order.</summary>
    public List<Frame> Accept(Frame frame, LinkTerms terms, bool busy)
    {
        // A window of frames may be on its way before RNR is heard. A peer that sends more must send them again.
        takenWhileBusy = busy ? takenWhileBusy : 0;
        var overrun = takenWhileBusy >= LinkTerms.ReceiveWindow;
        var ahead = (frame.SendNumber - Next) & (terms.Modulo - 1);
        List<Frame> ready = [];
        if (ahead == 0 && !overrun)
        {
            (gap, rejected) = (false, false);
            for (Frame? next = frame; next is not null; early.Remove(Next, out next))
            {
                ready.Add(next);
                askedFor.Remove(Next);
                Next = (Next + 1) % terms.Modulo;
            }

            takenWhileBusy += busy ? ready.Count : 0;
        }
        else if (terms.Reject == RejectMode.GoBackN || overrun)
        {
            // The frame before V(R) is surely a repeat, and shows no gap.
            gap |= ahead != terms.Modulo - 1;
        }
        else if (ahead <= LinkOptions.MaxWindow)
        {
            early[frame.SendNumber] = frame;
        }

        return ready;
    }

    /// <summary>
    /// The S frames that state our side. One gap gets one REJ or SREJ, but a poll is told of missing frames again.
    /// </summary>
    public List<(FrameKind Kind, int Number, byte[] List)> Report(LinkTerms terms, bool busy, bool polled)
    {
        SaidBusy = busy;
        if (busy)
        {
            return [(FrameKind.RNR, Next, [])];
        }

        int[] wanted = [.. Missing(terms.Modulo).Where(number => askedFor.Add(number) || polled)];
        if (wanted.Length > 0)
        {
            return terms.Reject == RejectMode.MultiSelective
                ? [(FrameKind.SREJ, wanted[0], [.. wanted.Skip(1).Select(number => (byte)(number << 1))])]
                : [.. wanted.Select(number => (FrameKind.SREJ, number, Array.Empty<byte>()))];
        }

        var reject = gap && !rejected;
        rejected = gap;
        return [(reject ? FrameKind.REJ : FrameKind.RR, Next, [])];
    }

    private IEnumerable<int> Missing(int modulo)
    {
        for (int number = Next, left = early.Count; left > 0; number = (number + 1) % modulo)
        {
            if (early.ContainsKey(number))
            {
                left--;
            }
            else
            {
                yield return number;
            }
        }
    }
}
